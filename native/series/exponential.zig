//! Exponentially weighted figures of one piece of a series: the twin of src/kernels/pure/exponential.ts.

const std = @import("std");
const contract = @import("../contract.zig");
const simd = @import("../simd.zig");
const survey = @import("survey.zig").survey;
const nan = std.math.nan(f64);

const State = extern struct { weight: f64, mean: f64, residual: f64, variance: f64 };
const Header = extern struct { state: State, alpha: f64, seed: f64, adjusts: f64, skips_nan: f64 };

const lanes = 8;
const V = @Vector(lanes, f64);

/// Writes the mean, variance or stdev so far at each of `count` samples, and updates the state in the header.
/// A result may take the place of its sample.
pub fn weigh(figure: contract.Figure, cells: [*]f64, values: contract.UserArray, from: u32, out: contract.UserArray, to: u32, count: u32) callconv(.c) void {
    const stored: *Header = @ptrCast(cells);
    var header = stored.*;
    const samples = contract.elements(f64, values)[from..][0..count];
    const results = contract.elements(f64, out) + to;
    const done = if (figure == .mean) means(&header, samples, results) else 0;
    // A copy that has no address, so that it can stay in registers.
    var local = header;
    for (samples[done..], results + done) |sample, *result| result.* = step(&local, sample, figure);
    stored.state = local.state;
}

inline fn step(header: *Header, sample: f64, figure: contract.Figure) f64 {
    const state = &header.state;
    if (sample == sample or header.skips_nan == 0) {
        const is_first = state.weight == 0;
        var share = header.alpha;
        if (header.adjusts != 0 or state.weight < header.seed) {
            state.weight = if (header.adjusts != 0) (1 - share) * state.weight + 1 else state.weight + 1;
            share = 1 / state.weight;
        }
        const gap = sample - state.mean;
        if (is_first or (share == 1 and state.mean == state.mean)) {
            state.* = .{ .weight = state.weight, .mean = sample, .residual = 0, .variance = sample - sample };
        } else if (@abs(gap) < std.math.inf(f64)) {
            const exact_gap = gap - state.residual;
            const next = state.mean + share * gap;
            state.residual += share * exact_gap - (next - state.mean);
            state.variance = (1 - share) * (state.variance + share * exact_gap * exact_gap);
            state.mean = next;
        } else {
            state.mean = (1 - share) * state.mean + share * sample;
            state.residual = 0;
            state.variance = if (@abs(state.mean) < std.math.inf(f64)) std.math.inf(f64) else nan;
        }
    }
    if (state.weight < header.seed) return nan;
    return if (figure == .mean) state.mean else if (figure == .stdev) @sqrt(state.variance) else state.variance;
}

/// Does what it can a vector at a time, and says how many samples that was. It does not keep up the variance.
noinline fn means(header: *Header, samples: []const f64, results: [*]f64) usize {
    const state = &header.state;
    const found = survey(samples);
    if (found.has_huge or (found.has_gap and header.skips_nan == 0) or header.alpha == 1) return 0;
    var done: usize = 0;
    while (done + lanes <= samples.len) : (done += lanes) {
        const is_steady = if (header.adjusts != 0) (1 - header.alpha) * state.weight + 1 == state.weight else state.weight >= header.seed;
        if (is_steady and @abs(state.mean) < 1e300) {
            const share = if (header.adjusts != 0) 1 / state.weight else header.alpha;
            const rest = samples[done .. samples.len - samples.len % lanes];
            state.mean = if (found.has_gap) scan(true, rest, results + done, share, state.mean) else scan(false, rest, results + done, share, state.mean);
            return done + rest.len;
        }
        for (samples[done..][0..lanes], results + done) |sample, *result| result.* = step(header, sample, .mean);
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

inline fn scan(comptime has_gaps: bool, samples: []const f64, out: [*]f64, share: f64, mean: f64) f64 {
    const zero: V = @splat(0);
    const infinity: V = @splat(std.math.inf(f64));
    var carried: V = @splat(mean);
    var shown = carried;
    var index: usize = 0;
    while (index < samples.len) : (index += lanes) {
        // The survey of the next piece then has nothing to wait for.
        @prefetch(samples.ptr + samples.len + index, .{ .locality = 2 });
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
