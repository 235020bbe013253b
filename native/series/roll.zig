//! The rolling figures of one piece of a series: which scan each figure takes, and how much scratch that needs.

const contract = @import("../contract.zig");
const bounded = @import("bounded.zig");
const chunked = @import("chunked.zig");
const doubling = @import("doubling.zig");
const long_spread = @import("long_spread.zig");
const ranks = @import("ranks.zig");
const statistics = @import("statistics.zig");
const surveys = @import("survey.zig");
const totals = @import("totals.zig");
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;
const longest_chunk = @import("job.zig").longest_chunk;
const Shape = @import("shape.zig").Shape;
const weightedMeans = @import("weighted.zig").weightedMeans;

/// For samples and results that lie in the work area.
pub fn roll(figure: contract.Figure, work: [*]f64) callconv(.c) contract.Outcome {
    return compute(figure, Job.read(work, work, work, work));
}

/// The same from and to a user's arrays.
pub fn rollDirectly(figure: contract.Figure, work: [*]f64, xs: contract.UserArray, ys: contract.UserArray, out: contract.UserArray) callconv(.c) contract.Outcome {
    return compute(figure, Job.read(work, contract.elements(f64, xs), contract.elements(f64, ys), contract.elements(f64, out)));
}

/// The cells of scratch for a job of at most `held` samples and this `window`, or the highest u32 if it is more.
pub fn scratchFor(figure: contract.Figure, held: u32, window: u32) callconv(.c) u32 {
    const cells = switch (figure) {
        .sum, .mean, .rms, .count => totals.need(held, window),
        .min, .max => @max(doubling.need(window), mergingNeed(statistics.Extreme(true), held)),
        .argmin, .argmax => bounded.need(statistics.Place, held),
        .variance, .stdev => spreadNeed(1, held),
        .covariance, .correlation, .slope, .intercept => spreadNeed(2, held),
        .skewness, .kurtosis => mergingNeed(Shape, held),
        .weighted_mean => 0,
        .quantile, .rank, .mad => ranks.need(held),
    };
    return @min(cells, ~@as(u32, 0));
}

inline fn mergingNeed(comptime S: type, held: usize) usize {
    return @max(chunked.need(S, held), bounded.need(S, held));
}

inline fn spreadNeed(comptime sides: usize, held: usize) usize {
    return @max(long_spread.need(statistics.Spread(sides, false), held), mergingNeed(statistics.Spread(sides, true), held));
}

noinline fn compute(figure: contract.Figure, job: Job) contract.Outcome {
    const settings: statistics.Settings = .{ .figure = figure, .option = job.option };
    job.touchPages();
    switch (figure) {
        .sum, .mean, .rms, .count => return totals.totals(figure, job),
        .min, .max => {
            const is_plain = canBePlain(job) and surveys.isPlainForExtremes(job.xs);
            if (is_plain) doubling.scan(statistics.Extreme(false), job, settings) else merging(statistics.Extreme(true), job, settings);
        },
        .argmin, .argmax => bounded.scan(statistics.Place, job, settings),
        .variance, .stdev => return spreads(1, job, settings),
        .covariance, .correlation, .slope, .intercept => return spreads(2, job, settings),
        .skewness, .kurtosis => {
            merging(Shape, job, settings);
            const found = surveys.survey(job.xs);
            if (found.peak > Shape.largest_size or found.least < Shape.smallest_size) return .out_of_range;
        },
        .weighted_mean => return weightedMeans(job),
        .quantile => ranks.ranks(.quantile, job),
        .rank => ranks.ranks(.rank, job),
        .mad => ranks.ranks(.mad, job),
    }
    return .done;
}

/// Whether the windows have one length, which is enough if the data has no gaps.
inline fn canBePlain(job: Job) bool {
    return job.window > 0 and job.least <= float(job.window);
}

/// All that a careful statistic needs.
inline fn merging(comptime S: type, job: Job, settings: statistics.Settings) void {
    if (job.window > 0) _ = chunked.scan(S, job, settings) else bounded.scan(S, job, settings);
}

/// The plain variant goes first, and stops short of any sample that needs care.
noinline fn spreads(comptime sides: usize, job: Job, settings: statistics.Settings) contract.Outcome {
    const Plain = statistics.Spread(sides, false);
    const done = if (!canBePlain(job)) 0 else if (job.window > longest_chunk) long_spread.scan(Plain, job, settings) else chunked.scan(Plain, job, settings);
    if (done == job.out.len) return .done;
    merging(statistics.Spread(sides, true), job.after(done), settings);
    return if (sides == 1 and surveys.survey(job.xs).has_huge) .out_of_range else .done;
}
