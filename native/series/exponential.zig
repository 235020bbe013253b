//! Exponentially weighted figures of one piece of a series: the twin of src/kernels/pure/exponential.ts.

const std = @import("std");
const contract = @import("../contract.zig");
const simd = @import("../simd.zig");
const survey = @import("survey.zig").survey;
const correlation = @import("statistics.zig").correlation;
const whole = @import("job.zig").whole;
const nan = std.math.nan(f64);

const Side = extern struct { mean: f64, residual: f64, variance: f64 };
const State = extern struct { weight: f64, x: Side, count: f64, evenness: f64, kept: f64, lost: f64, y: Side, covariance: f64 };
/// `ys` and `fades` are offsets in cells, or 0 if there are none.
pub const Header = extern struct { state: State, alpha: f64, seed: f64, least: f64, ddof: f64, adjusts: f64, skips_nan: f64, ages_gaps: f64, ys: f64, fades: f64 };

/// The cells of a plane, as in src/kernels/weighing.ts.
pub const piece = 8192;
const lanes = 8;
const V = @Vector(lanes, f64);
/// Below this, what stays of the old mean is worked out for itself, and not as what is left over.
const little_kept = 1.0 / 64.0;

/// Turns `count` numbers of half-lives, from the cell `at` on, into the share of a weight that each keeps. It writes
/// the share that each loses `piece` cells further on. It may do up to a vector more.
pub fn fade(cells: [*]f64, at: u32, count: u32) callconv(.c) void {
    const rounder: V = @splat(0x1p52);
    const kept = cells + at;
    var index: usize = 0;
    while (index < count) : (index += lanes) {
        const halvings = simd.lower(@as(V, kept[index..][0..lanes].*), @as(V, @splat(1023)));
        const Bits = @Vector(lanes, u64);
        const scale: V = @bitCast((@as(Bits, @splat(1023)) -% @as(Bits, @bitCast(halvings + rounder))) << @splat(52));
        const exponent = (((halvings + rounder) - rounder) - halvings) * @as(V, @splat(std.math.ln2));
        // Taylor's series for e^x - 1, where |x| is at most ln(2) / 2.
        var series: V = @splat(0);
        inline for (0..13) |back| series = simd.mulAdd(series, exponent, @as(V, @splat(inverseFactorial(13 - back))));
        const change = scale * (series * exponent);
        kept[index..][0..lanes].* = scale + change;
        kept[piece + index ..][0..lanes].* = (@as(V, @splat(1)) - scale) - change;
    }
}

fn inverseFactorial(comptime n: usize) comptime_float {
    return if (n == 0) 1 else inverseFactorial(n - 1) / @as(comptime_float, n);
}

/// Writes the figure so far at each of `count` samples, and updates the state in the header. A result may take the
/// place of its sample. With `fades`, that plane has the shares kept, and then the shares lost, as `fade` leaves them.
/// `later` is the number of samples that follow these in memory.
pub fn weigh(figure: contract.Figure, cells: [*]f64, values: contract.UserArray, from: u32, out: contract.UserArray, to: u32, count: u32, later: u32) callconv(.c) void {
    const header: *Header = @ptrCast(cells);
    const samples = contract.elements(f64, values)[from..][0..count];
    const results = contract.elements(f64, out) + to;
    const done = if (figure == .mean and header.fades == 0) means(header, samples, results, samples.ptr + @min(count, later)) else 0;
    if (figure == .mean) steps(0, cells, samples[done..], results + done, figure) else if (header.ys == 0) steps(1, cells, samples, results, figure) else steps(2, cells, samples, results, figure);
}

/// `sides` is the number of variances to keep up.
noinline fn steps(comptime sides: usize, cells: [*]f64, samples: []const f64, results: [*]f64, figure: contract.Figure) void {
    const stored: *Header = @ptrCast(cells);
    // A copy that has no address, so that it can stay in registers.
    var header = stored.*;
    const ys = cells + whole(header.ys);
    const fades = cells + whole(header.fades);
    for (samples, results, 0..) |x, *result, index| {
        const kept, const lost = if (header.fades == 0) .{ 1 - header.alpha, header.alpha } else .{ fades[index], fades[piece + index] };
        step(sides, &header, x, if (sides == 2) ys[index] else x, kept, lost);
        result.* = if (header.state.count < header.least) nan else if (sides == 0) header.state.x.mean else spreadOf(&header, figure);
    }
    stored.state = header.state;
}

inline fn spreadOf(header: *const Header, figure: contract.Figure) f64 {
    const state = &header.state;
    if (figure == .correlation) return correlation(@Vector(1, f64), .{ .{state.x.variance}, .{state.y.variance}, .{state.covariance} })[0];
    const biased = if (figure == .covariance) state.covariance else state.x.variance;
    const spread = if (header.ddof != 0 and state.evenness > 0) biased / state.evenness else biased;
    return if (figure == .stdev) @sqrt(spread) else spread;
}

inline fn step(comptime sides: usize, header: *Header, x: f64, y: f64, kept_now: f64, lost_now: f64) void {
    const state = &header.state;
    const kept = state.kept * kept_now;
    const lost = state.lost + state.kept * lost_now;
    if ((x != x or y != y) and header.skips_nan != 0) {
        if (header.ages_gaps != 0) state.kept, state.lost = .{ kept, lost };
        return;
    }
    var share = lost;
    var keep = kept;
    if (header.adjusts != 0 or state.count < header.seed) {
        const old = if (header.adjusts != 0) kept * state.weight else state.weight;
        state.weight = old + 1;
        share = 1 / state.weight;
        keep = old * share;
    } else if (header.fades == 0 and state.lost != 0) {
        share = header.alpha / (kept + header.alpha);
        keep = kept / (kept + header.alpha);
    }
    state.count += 1;
    state.kept, state.lost = .{ 1, 0 };
    const x_gap = move(&state.x, x, share, keep);
    if (sides > 0) state.evenness = keep * (keep * state.evenness + 2 * share);
    if (sides == 2) {
        const y_gap = move(&state.y, y, share, keep);
        state.covariance = if (keep == 0) x_gap * y_gap else keep * (state.covariance + share * x_gap * y_gap);
    }
}

/// Gives the sample's distance from the old mean: 0 if that is forgotten, and NaN if either is not finite.
inline fn move(side: *Side, sample: f64, share: f64, keep: f64) f64 {
    const gap = sample - side.mean;
    if (keep == 0 and side.mean == side.mean) {
        side.* = .{ .mean = sample, .residual = 0, .variance = sample - sample };
        return sample - sample;
    }
    if (!(@abs(gap) < std.math.inf(f64))) {
        const mean = keep * side.mean + share * sample;
        side.* = .{ .mean = mean, .residual = 0, .variance = if (@abs(mean) < std.math.inf(f64)) std.math.inf(f64) else nan };
        return nan;
    }
    const exact_gap = gap - side.residual;
    const next = if (keep < little_kept) sample - keep * gap else side.mean + share * gap;
    side.residual = if (keep < little_kept) (sample - next) - keep * exact_gap else side.residual + (share * exact_gap - (next - side.mean));
    side.variance = keep * (side.variance + share * exact_gap * exact_gap);
    side.mean = next;
    return exact_gap;
}

/// Does what it can a vector at a time, and says how many samples that was. Of the state it keeps up only the mean.
noinline fn means(header: *Header, samples: []const f64, results: [*]f64, upcoming: [*]const f64) usize {
    const state = &header.state;
    const found = survey(samples);
    if (found.has_huge or (found.has_gap and (header.skips_nan == 0 or header.ages_gaps != 0)) or header.alpha == 1) return 0;
    var done: usize = 0;
    while (done + lanes <= samples.len) : (done += lanes) {
        const is_steady = state.count >= header.least and state.lost == 0 and (header.adjusts == 0 or (1 - header.alpha) * state.weight + 1 == state.weight);
        if (is_steady and @abs(state.x.mean) < 1e300) {
            const share = if (header.adjusts != 0) 1 / state.weight else header.alpha;
            const rest = samples[done .. samples.len - samples.len % lanes];
            state.x.mean = if (found.has_gap) scan(true, rest, results + done, upcoming, share, state.x.mean) else scan(false, rest, results + done, upcoming, share, state.x.mean);
            return done + rest.len;
        }
        steps(0, @ptrCast(header), samples[done..][0..lanes], results + done, .mean);
    }
    return done;
}

/// The best of the samples up to each lane. A gap must have been replaced by the worst.
inline fn bestSoFar(comptime better: anytype, values: V) V {
    var best = values;
    inline for (.{ 1, 2, 4 }) |distance| {
        const earlier = comptime @max(std.simd.iota(i32, lanes) - @as(@Vector(lanes, i32), @splat(distance)), @as(@Vector(lanes, i32), @splat(0)));
        best = better(@shuffle(f64, best, undefined, earlier), best);
    }
    return best;
}

/// What the samples up to each lane do to the mean before them: it becomes `kept × mean + added`, where `kept` is
/// also `1 - lost`.
const Effect = struct {
    added: V,
    kept: V,
    lost: V,

    inline fn of(values: V, shares: V) Effect {
        var effect: Effect = .{ .added = shares * values, .kept = @as(V, @splat(1)) - shares, .lost = shares };
        inline for (.{ 1, 2, 4 }) |distance| {
            // Shifting in zeros would compile to an instruction that waits for its own last result on AMD.
            const weights = @select(f64, std.simd.iota(u8, lanes) >= @as(@Vector(lanes, u8), @splat(distance)), effect.kept, @as(V, @splat(0)));
            effect = .{
                .added = simd.mulAdd(weights, std.simd.rotateElementsRight(effect.added, distance), effect.added),
                .lost = simd.mulAdd(weights, std.simd.rotateElementsRight(effect.lost, distance), effect.lost),
                .kept = effect.kept * std.simd.shiftElementsRight(effect.kept, distance, 1),
            };
        }
        return effect;
    }
};

inline fn scan(comptime has_gaps: bool, samples: []const f64, out: [*]f64, upcoming: [*]const f64, share: f64, mean: f64) f64 {
    const zero: V = @splat(0);
    const infinity: V = @splat(std.math.inf(f64));
    var carried: V = @splat(mean);
    var shown = carried;
    var index: usize = 0;
    while (index < samples.len) : (index += lanes) {
        // The survey of the next piece then has nothing to wait for.
        @prefetch(upcoming + index, .{ .locality = 2 });
        const values: V = samples[index..][0..lanes].*;
        const is_known = values == values;
        const shares: V = @splat(share);
        const effect = if (has_gaps) Effect.of(@select(f64, is_known, values, zero), @select(f64, is_known, shares, zero)) else Effect.of(values, shares);
        // Rounding 1 - share would bias a slow mean, and subtracting would keep the error of a fast one's outlier.
        const is_slow: @Vector(lanes, bool) = @splat(share < 1.0 / 16.0);
        const kept = @select(f64, is_slow, @as(V, @splat(1)), effect.kept);
        var results = simd.mulAdd(kept, carried, simd.mulAdd(@select(f64, is_slow, -effect.lost, zero), carried, effect.added));
        // Rounding could take a result just beyond the last mean and the samples since.
        const lowest = bestSoFar(simd.lower, if (has_gaps) @select(f64, is_known, values, infinity) else values);
        const highest = bestSoFar(simd.higher, if (has_gaps) @select(f64, is_known, values, -infinity) else values);
        results = simd.lower(simd.higher(results, simd.lower(lowest, carried)), simd.higher(highest, carried));
        carried = @splat(results[lanes - 1]);
        // A gap repeats the mean before it, to the bit.
        if (has_gaps) {
            results = @select(f64, is_known, results, values);
            inline for (.{ 1, 2, 4 }) |distance| results = @select(f64, results == results, results, std.simd.shiftElementsRight(results, distance, nan));
            results = @select(f64, results == results, results, shown);
            shown = @splat(results[lanes - 1]);
        }
        out[index..][0..lanes].* = results;
    }
    return if (has_gaps) shown[0] else carried[0];
}
