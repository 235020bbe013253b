//! The rolling figures of one piece of a series.

const contract = @import("../contract.zig");
const statistics = @import("statistics.zig");
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;
const longest_chunk = @import("middles.zig").longest_chunk;
const ranks = @import("ranks.zig").ranks;
const slide = @import("slide.zig").slide;
const span = @import("span.zig").span;
const stretch = @import("stretch.zig").stretch;
const stripes = @import("stripe.zig");
const surveys = @import("survey.zig");
const totals = @import("totals.zig").totals;

/// For samples and results that lie in the work area.
pub fn roll(figure: contract.Figure, work: [*]f64) callconv(.c) contract.Outcome {
    return compute(figure, Job.read(work, work, work, work));
}

/// The same from and to a user's arrays.
pub fn rollDirectly(figure: contract.Figure, work: [*]f64, xs: contract.UserArray, ys: contract.UserArray, out: contract.UserArray) callconv(.c) contract.Outcome {
    return compute(figure, Job.read(work, contract.elements(f64, xs), contract.elements(f64, ys), contract.elements(f64, out)));
}

noinline fn compute(figure: contract.Figure, job: Job) contract.Outcome {
    switch (figure) {
        .sum, .mean, .rms => return totals(figure, job),
        .quantile => ranks(false, job),
        .rank => ranks(true, job),
        .argmin, .argmax => _ = span(statistics.Place, job, .{ .figure = figure, .ddof = 0 }),
        else => return scan(figure, job),
    }
    return .done;
}

noinline fn scan(figure: contract.Figure, job: Job) contract.Outcome {
    const settings: statistics.Settings = .{ .figure = figure, .ddof = job.option };
    const scans: Scans = switch (figure) {
        .min, .max => .of(stripes.stripe, statistics.Extreme(false), statistics.Extreme(true)),
        .variance, .stdev => .of(slideOrStretch, statistics.Spread(1, false), statistics.Spread(1, true)),
        else => .of(slideOrStretch, statistics.Spread(2, false), statistics.Spread(2, true)),
    };
    const has_pairs = figure == .covariance or figure == .correlation;
    const is_spread = figure != .min and figure != .max;

    // Windows of the full length go to a vector scan. It writes beyond its results, so it goes first.
    const from, const to = job.fullWindows();
    const is_plain = from < to and job.least <= float(job.window()) and
        (is_spread or (stripes.canStripe(job) and surveys.isPlainForExtremes(job.xs)));
    const done = if (is_plain) from + scans.plain(job.part(from, to), settings) else from;
    const has_huge = is_spread and (!is_plain or done < to) and
        (surveys.survey(job.xs).has_huge or (has_pairs and surveys.survey(job.ys[0..job.xs.len]).has_huge));
    scanPart(scans.careful, &job, done, to, settings);
    scanPart(scans.rest, &job, 0, from, settings);
    scanPart(scans.rest, &job, to, job.out.len, settings);
    return if (has_huge) .overflowed else .done;
}

noinline fn scanPart(run: Scans.Scan, job: *const Job, from: usize, to: usize, settings: statistics.Settings) void {
    if (from < to) _ = run(job.part(from, to), settings);
}

inline fn slideOrStretch(comptime S: type, job: Job, settings: statistics.Settings) usize {
    return if (job.window() > longest_chunk) stretch(S, job, settings) else slide(S, job, settings);
}

/// The scans of one statistic, as plain functions, so that the library holds only one copy of `scan`.
const Scans = struct {
    /// Gives the number of results that it has written.
    const Scan = *const fn (Job, statistics.Settings) usize;
    /// These two are for windows of the full length.
    plain: Scan,
    careful: Scan,
    rest: Scan,

    inline fn of(comptime plain: anytype, comptime Plain: type, comptime Careful: type) Scans {
        return .{ .plain = bind(plain, Plain), .careful = bind(slide, Careful), .rest = bind(span, Careful) };
    }

    inline fn bind(comptime generic: anytype, comptime S: type) Scan {
        return struct {
            fn run(job: Job, settings: statistics.Settings) usize {
                return generic(S, job, settings);
            }
        }.run;
    }
};
