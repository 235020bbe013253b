//! What TypeScript asks of the series kernels. `deno task build` derives its side from this file, which it reads as
//! text: keep to one number, enum or struct of f64 fields for each declaration.

/// The fewest rows of a piece: enough to pay for a call, and few enough to stay in the cache.
pub const piece_rows = 16384;
/// A piece also has rows for so many windows, which pay for reading the first one again.
pub const piece_windows = 2;
/// A new array of at least so many bytes is worth asking the system for its pages in one go. NumPy's limit is the same.
pub const large_result_bytes = 4194304;

/// What a series function computes.
pub const Figure = enum(u32) {
    sum,
    mean,
    rms,
    count,
    min,
    max,
    argmin,
    argmax,
    variance,
    stdev,
    covariance,
    correlation,
    slope,
    intercept,
    skewness,
    kurtosis,
    weighted_mean,
    quantile,
    rank,
    mad,
};

/// What a quantile is when it falls between two samples.
pub const Method = enum(u32) {
    linear,
    lower,
    higher,
    midpoint,
    nearest_rank,
    nearest,
};

/// The first cells of the work area of a rolling function. `Job` in job.zig says more about the fields.
pub const Request = extern struct {
    figure: f64,
    /// Where the samples start in the arrays of xs and of ys, and where the results start in the output.
    xs_at: f64,
    ys_at: f64,
    out_at: f64,
    sample_count: f64,
    row_count: f64,
    window: f64,
    first_own: f64,
    origin: f64,
    /// Where these start in the work area.
    starts_at: f64,
    ends_at: f64,
    weights_at: f64,
    scratch_at: f64,
    weight_count: f64,
    scratch_size: f64,
    min_count: f64,
    skips_gaps: f64,
    ddof: f64,
    q: f64,
    method: f64,
    prefers_newest: f64,
    weights_before: f64,
    weight_sum: f64,
};

/// The first cells of the work area, to find one end of some windows by age. The edge of a row is the first time from
/// `low` up to `high` that is not before the row's own time plus the shift.
pub const EdgeSearch = extern struct {
    /// Where the times of the piece start in their array. `low`, `high` and `first_own` count from there.
    times_at: f64,
    low: f64,
    high: f64,
    first_own: f64,
    row_count: f64,
    /// Where the edges go, among the work area's 32-bit integers.
    edges_at: f64,
    /// Whether a time that equals the limit is before it.
    counts_equal: f64,
    /// For integers, the shift is this plus `shift_high` times 2^32.
    shift: f64,
    shift_high: f64,
};

/// What `outline` finds in one bucket, whose samples lie from `start` up to `end`.
pub const Outline = extern struct {
    start: f64,
    end: f64,
    /// The number of samples that are present. If it is 0, the next four mean nothing.
    count: f64,
    /// The indexes of these samples. Of equal extremes it is the oldest, and -0 is below 0.
    first: f64,
    lowest: f64,
    highest: f64,
    last: f64,
    /// The index of the first gap, or -1.
    first_gap: f64,
};

/// The cells at the start of the work area of an exponential function: a `Weighing`, and then a `Recurrence`.
pub const weighing_area = 32;

/// The first cells of the work area of an exponential function. The settings are those of `Weighting` in
/// src/common/checks/decay.ts.
pub const Weighing = extern struct {
    figure: f64,
    /// Where the rows start in the arrays of xs and of ys, and in the output, which must not overlap them.
    xs_at: f64,
    ys_at: f64,
    out_at: f64,
    row_count: f64,
    /// For a decay by time, where the half-lives between each row and the one before start in the work area.
    waits_at: f64,
    is_timed: f64,
    alpha: f64,
    seed: f64,
    min_count: f64,
    adjusts: f64,
    skips_gaps: f64,
    ages_gaps: f64,
    ddof: f64,
};

/// All that an exponential figure keeps of the rows so far. Zeros mean that there have been none. The fields are those
/// of `Average` in src/kernels/arithmetic/exponential.ts, and both sides of a pair have the same weights.
pub const Recurrence = extern struct {
    total_weight: f64,
    count: f64,
    evenness: f64,
    kept: f64,
    lost: f64,
    x_mean: f64,
    x_residual: f64,
    x_variance: f64,
    y_mean: f64,
    y_residual: f64,
    y_variance: f64,
    covariance: f64,
};
