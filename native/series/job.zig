//! Some consecutive rows of a series, with the samples that their windows hold. A kernel touches nothing but these and
//! its scratch.

const std = @import("std");
const contract = @import("contract.zig");
const vectors = @import("vectors.zig");
const Scratch = @import("scratch.zig").Scratch;
const float = vectors.float;
const whole = vectors.whole;

/// What to compute, which is the same for every row of a series.
pub const Settings = struct {
    figure: contract.Figure,
    /// The fewest samples that must be present in a window.
    min_count: f64,
    /// Whether a window with a gap still has a result.
    skips_gaps: bool,
    /// What a variance or a covariance takes off the count before it divides.
    ddof: f64,
    /// The share of the samples that lie below a quantile.
    q: f64,
    method: contract.Method,
    /// Which of several equal extremes is meant.
    prefers_newest: bool,
    /// Oldest first.
    weights: []const f64,
    /// How many of the weights come before that of a row's own sample.
    weights_before: usize,
    weight_sum: f64,

    /// How many samples must be present in windows of these lengths.
    pub inline fn needed(self: Settings, lengths: anytype) @TypeOf(lengths) {
        const min_counts: @TypeOf(lengths) = @splat(self.min_count);
        return if (self.skips_gaps) min_counts else @select(f64, lengths > min_counts, lengths, min_counts);
    }
};

pub const Job = struct {
    settings: *const Settings,
    xs: []const f64,
    /// The same as `xs`, unless the figure is of pairs.
    ys: []const f64,
    /// One result for each row. It must not overlap the samples.
    out: []f64,
    /// The length of every window, in which case that of row k starts at sample k. It is 0 if the rows have bounds.
    window: usize,
    /// Each row's first sample, and the one after its last. Neither ever falls, and both count `skipped` samples more.
    starts: []const u32,
    ends: []const u32,
    /// How many samples `part` has left out at the front.
    skipped: usize,
    /// The first row's own sample. A window starts at its row's own sample or before, but may end before it.
    first_own: usize,
    /// The index of the first sample in the whole series.
    origin: f64,
    scratch: Scratch,

    pub inline fn hasBounds(job: Job) bool {
        return job.window == 0;
    }

    pub inline fn start(job: Job, row: usize) usize {
        return if (job.hasBounds()) job.starts[row] - job.skipped else row;
    }

    pub inline fn end(job: Job, row: usize) usize {
        return if (job.hasBounds()) job.ends[row] - job.skipped else row + job.window;
    }

    /// The job of `count` rows from `from` on, or of as many as there are. There must be one.
    pub noinline fn part(job: Job, from: usize, count: usize) Job {
        const to = @min(from + count, job.out.len);
        std.debug.assert(from < to);
        const first = job.start(from);
        const last = job.end(to - 1);
        var result = job;
        result.xs = job.xs[first..last];
        result.ys = job.ys[first..last];
        result.out = job.out[from..to];
        result.first_own = job.first_own + from - first;
        result.origin += float(first);
        result.skipped += first;
        if (job.hasBounds()) {
            result.starts = job.starts[from..to];
            result.ends = job.ends[from..to];
        }
        return result;
    }

    /// The job of the rows from `from` on.
    pub inline fn after(job: Job, from: usize) Job {
        return job.part(from, job.out.len - from);
    }
};

pub inline fn settingsOf(work: [*]f64) Settings {
    const request: *const contract.Request = @ptrCast(work);
    return .{
        .figure = @fromBackingInt(@intCast(whole(request.figure))),
        .min_count = request.min_count,
        .skips_gaps = request.skips_gaps != 0,
        .ddof = request.ddof,
        .q = request.q,
        .method = @fromBackingInt(@intCast(whole(request.method))),
        .prefers_newest = request.prefers_newest != 0,
        .weights = work[whole(request.weights_at)..][0..whole(request.weight_count)],
        .weights_before = whole(request.weights_before),
        .weight_sum = request.weight_sum,
    };
}

pub inline fn jobOf(settings: *const Settings, work: [*]f64, xs: [*]const f64, ys: [*]const f64, out: [*]f64) Job {
    const request: *const contract.Request = @ptrCast(work);
    const sample_count = whole(request.sample_count);
    const row_count = whole(request.row_count);
    const bound_count = if (request.window == 0) row_count else 0;
    return .{
        .settings = settings,
        .xs = xs[whole(request.xs_at)..][0..sample_count],
        .ys = ys[whole(request.ys_at)..][0..sample_count],
        .out = out[whole(request.out_at)..][0..row_count],
        .window = whole(request.window),
        .starts = @as([*]const u32, @ptrCast(work + whole(request.starts_at)))[0..bound_count],
        .ends = @as([*]const u32, @ptrCast(work + whole(request.ends_at)))[0..bound_count],
        .skipped = 0,
        .first_own = whole(request.first_own),
        .origin = request.origin,
        .scratch = .{ .cells = work[whole(request.scratch_at)..][0..whole(request.scratch_size)] },
    };
}
