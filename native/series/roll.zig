//! The rolling figures of one piece of a series.

const contract = @import("../contract.zig");
const flat = @import("flat.zig");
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

/// For samples and results that lie in the work area. Gives 1 if a sum may have overflowed.
pub fn roll(figure: contract.Figure, work: [*]f64) callconv(.c) u32 {
    const job = Job.read(work, work, work, work);
    switch (figure) {
        .quantile => ranks(false, job),
        .rank => ranks(true, job),
        .argmin, .argmax => _ = span(statistics.Place, job, .{ .figure = figure, .ddof = 0 }),
        else => return @intFromBool(scan(figure, job)),
    }
    return 0;
}

/// The same from and to a user's arrays, for the figures that have a vector scan. For any other it gives 1.
pub fn rollDirectly(figure: contract.Figure, work: [*]f64, xs: contract.UserArray, ys: contract.UserArray, out: contract.UserArray) callconv(.c) u32 {
    if (figure == .quantile or figure == .rank or figure == .argmin or figure == .argmax) return 1;
    return @intFromBool(scan(figure, Job.read(work, contract.elements(f64, xs), contract.elements(f64, ys), contract.elements(f64, out))));
}

/// Says whether a sum may have overflowed.
noinline fn scan(figure: contract.Figure, job: Job) bool {
    const settings: statistics.Settings = .{ .figure = figure, .ddof = job.option };
    const scans: Scans = switch (figure) {
        inline .sum, .mean, .rms => |known| .of(stripes.stripe, statistics.Total(known, false), statistics.Total(known, true)),
        .min, .max => .of(stripes.stripe, statistics.Extreme(false), statistics.Extreme(true)),
        .variance, .stdev => .of(slideOrStretch, statistics.Spread(1, false), statistics.Spread(1, true)),
        else => .of(slideOrStretch, statistics.Spread(2, false), statistics.Spread(2, true)),
    };
    const is_mean = figure == .mean or figure == .rms;
    const has_pairs = figure == .covariance or figure == .correlation;
    const is_spread = has_pairs or figure == .variance or figure == .stdev;

    // Windows of the full length go to a vector scan. It writes beyond its results, so it goes first.
    const from = if (job.duration > 0) job.out.len else @min(job.behind -| job.first, job.out.len);
    const to = @max(from, @min(job.xs.len -| (job.first + job.ahead), job.out.len));
    var is_plain = from < to and job.least <= float(job.window());
    var has_huge = false;
    if (!is_spread) {
        const found = if (figure == .min or figure == .max) surveys.surveyForExtremes(job.xs) else surveys.survey(job.xs);
        has_huge = found.has_huge;
        is_plain = is_plain and !found.has_gap and !has_huge and stripes.canStripe(job) and
            !(is_mean and job.window() < flat.mended_from and flat.mayBeFlat(job.xs, job.window()));
    }
    const full = job.part(from, to);
    const done = if (is_plain) from + scans.plain(full, settings) else from;
    if (is_plain and is_mean and job.window() >= flat.mended_from) flat.mend(&full, figure == .rms);
    if (is_spread and (!is_plain or done < to)) {
        has_huge = surveys.survey(job.xs).has_huge or (has_pairs and surveys.survey(job.ys[0..job.xs.len]).has_huge);
    }
    scanPart(scans.careful, &job, done, to, settings);
    scanPart(scans.rest, &job, 0, from, settings);
    scanPart(scans.rest, &job, to, job.out.len, settings);
    return has_huge;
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
