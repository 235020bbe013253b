//! The rolling figures of one piece of a series.

const contract = @import("../contract.zig");
const statistics = @import("statistics.zig");
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;
const ranks = @import("ranks.zig").ranks;
const slide = @import("slide.zig").slide;
const span = @import("span.zig").span;
const stripes = @import("stripe.zig");
const surveys = @import("survey.zig");

/// For samples and results that lie in the work area. Gives 1 if a sum may have overflowed.
pub fn roll(figure: contract.Figure, work: [*]f64) callconv(.c) u32 {
    const job = Job.read(work, work, work, work);
    switch (figure) {
        .quantile => ranks(false, job),
        .rank => ranks(true, job),
        .argmin, .argmax => span(statistics.Place, job, .{ .figure = figure, .ddof = 0 }),
        else => return @intFromBool(scan(figure, job)),
    }
    return 0;
}

/// The same from and to a user's arrays, for the figures that have a vector scan. For any other it gives 1.
pub fn rollDirectly(figure: contract.Figure, work: [*]f64, xs: contract.UserArray, ys: contract.UserArray, out: contract.UserArray) callconv(.c) u32 {
    if (figure == .quantile or figure == .rank or figure == .argmin or figure == .argmax) return 1;
    return @intFromBool(scan(figure, Job.read(work, contract.elements(f64, xs), contract.elements(f64, ys), contract.elements(f64, out))));
}

noinline fn scan(figure: contract.Figure, job: Job) bool {
    const settings: statistics.Settings = .{ .figure = figure, .ddof = job.option };
    const window = job.behind + job.ahead + 1;
    var found = surveys.survey(job.xs);
    if (figure == .covariance or figure == .correlation) {
        const of_ys = surveys.survey(job.ys[0..job.xs.len]);
        found = .{ .has_gap = found.has_gap or of_ys.has_gap, .has_huge = found.has_huge or of_ys.has_huge };
    }
    const needs_care = found.has_gap or found.has_huge or job.least > float(window) or switch (figure) {
        .mean, .rms => surveys.mayBeFlat(job.xs, window),
        .min, .max => surveys.hasNegativeZero(job.xs),
        else => false,
    };
    switch (figure) {
        inline .sum, .mean, .rms => |known| choose(statistics.Total(known, false), statistics.Total(known, true), needs_care, job, settings),
        .min, .max => choose(statistics.Extreme(false), statistics.Extreme(true), needs_care, job, settings),
        .variance, .stdev => choose(statistics.Spread(1, false), statistics.Spread(1, true), needs_care, job, settings),
        else => choose(statistics.Spread(2, false), statistics.Spread(2, true), needs_care, job, settings),
    }
    return found.has_huge;
}

/// Windows of the full length go to the vector scan. It writes beyond its results, so it goes first.
inline fn choose(comptime Plain: type, comptime Careful: type, needs_care: bool, job: Job, settings: statistics.Settings) void {
    const from = if (job.duration > 0) job.out.len else @min(job.behind -| job.first, job.out.len);
    const to = @max(from, @min(job.xs.len -| (job.first + job.ahead), job.out.len));
    if (from < to) {
        const part = job.part(from, to);
        if (needs_care or (Plain.width == 1 and !stripes.canStripe(job, job.behind + job.ahead + 1))) {
            slide(Careful, part, settings);
        } else if (Plain.width == 1) stripes.stripe(Plain, part, settings) else slide(Plain, part, settings);
    }
    if (from > 0) span(Careful, job.part(0, from), settings);
    if (to < job.out.len) span(Careful, job.part(to, job.out.len), settings);
}
