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
    const window = job.window();
    var found = if (figure == .min or figure == .max) surveys.surveyForExtremes(job.xs) else surveys.survey(job.xs);
    if (figure == .covariance or figure == .correlation) {
        const of_ys = surveys.survey(job.ys[0..job.xs.len]);
        found = .{ .has_gap = found.has_gap or of_ys.has_gap, .has_huge = found.has_huge or of_ys.has_huge };
    }
    const needs_care = found.has_gap or found.has_huge or job.least > float(window) or
        ((figure == .mean or figure == .rms) and surveys.mayBeFlat(job.xs, window));
    switch (figure) {
        inline .sum, .mean, .rms => |known| choose(statistics.Total(known, false), statistics.Total(known, true), needs_care, job, settings),
        .min, .max => choose(statistics.Extreme(false), statistics.Extreme(true), needs_care, job, settings),
        .variance, .stdev => choose(statistics.Spread(1, false), statistics.Spread(1, true), needs_care, job, settings),
        else => choose(statistics.Spread(2, false), statistics.Spread(2, true), needs_care, job, settings),
    }
    return found.has_huge;
}

const Scan = *const fn (Job, statistics.Settings) void;

inline fn choose(comptime Plain: type, comptime Careful: type, needs_care: bool, job: Job, settings: statistics.Settings) void {
    const is_plain = !needs_care and (Plain.width > 1 or stripes.canStripe(job));
    const plain = if (Plain.width == 1) &Bound(stripes.stripe, Plain).run else &Bound(slide, Plain).run;
    split(if (is_plain) plain else &Bound(slide, Careful).run, &Bound(span, Careful).run, job, settings);
}

/// A scan for one statistic, as a plain function, so that the library holds only one copy of `split`.
fn Bound(comptime generic: anytype, comptime S: type) type {
    return struct {
        fn run(job: Job, settings: statistics.Settings) void {
            generic(S, job, settings);
        }
    };
}

/// Windows of the full length go to the vector scan. It writes beyond its results, so it goes first.
noinline fn split(of_full: Scan, of_rest: Scan, job: Job, settings: statistics.Settings) void {
    const from = if (job.duration > 0) job.out.len else @min(job.behind -| job.first, job.out.len);
    const to = @max(from, @min(job.xs.len -| (job.first + job.ahead), job.out.len));
    if (from < to) of_full(job.part(from, to), settings);
    if (from > 0) of_rest(job.part(0, from), settings);
    if (to < job.out.len) of_rest(job.part(to, job.out.len), settings);
}
