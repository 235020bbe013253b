//! The statistic behind skewness and kurtosis, in the form that statistics.zig describes. It has no plain variant.

const std = @import("std");
const simd = @import("../simd.zig");
const statistics = @import("statistics.zig");
const Sample = statistics.Sample;
const all = statistics.all;
const where = statistics.where;

/// Outside this range of spreads, as in src/kernels/figures.ts, a fourth power may leave the range of float64.
const least_spread = 1e-120;
const most_spread = 1e120;

/// The sums of the first four powers of the deviations from a reference, then the reference, and the count. As for a
/// variance, the reference is a sample of the window or the mean of most of it, and NaN until there is a sample.
pub const Shape = struct {
    const powers = 4;
    const reference = powers;
    const count_cell = powers + 1;
    /// Samples between these sizes have a spread that is in range, or is 0.
    pub const smallest_size = 1e-40;
    pub const largest_size = 1e50;
    pub const is_careful = true;
    pub const has_pairs = false;
    pub const width = powers + 2;
    pub const varying = width;

    pub inline fn begin(comptime V: type, _: Sample(V)) [width]V {
        return emptyAt(V, all(V, std.math.nan(f64)));
    }

    inline fn emptyAt(comptime V: type, value: V) [width]V {
        var state: [width]V = @splat(all(V, 0));
        state[reference] = value;
        return state;
    }

    pub inline fn emptyAtMean(comptime V: type, state: [width]V) [width]V {
        return emptyAt(V, state[reference] + state[0] / state[count_cell]);
    }

    pub inline fn add(comptime V: type, state: *[width]V, sample: Sample(V), _: statistics.Settings) void {
        const is_present = sample.x == sample.x;
        state[reference] = @select(f64, state[reference] == state[reference], state[reference], sample.x);
        const deviation = where(is_present, sample.x - state[reference], 0);
        const square = deviation * deviation;
        state[0] += deviation;
        state[1] += square;
        state[2] = simd.mulAdd(square, deviation, state[2]);
        state[3] = simd.mulAdd(square, square, state[3]);
        state[count_cell] += statistics.ones(V, is_present);
    }

    /// The sums about a reference that lies `shift` lower: the binomial theorem, by Horner's rule.
    inline fn shifted(comptime V: type, state: [width]V, shift: V) [powers]V {
        var sums = [_]V{state[count_cell]} ++ state[0..powers].*;
        inline for (0..powers) |done| inline for (0..powers - done) |back| {
            sums[powers - back] = simd.mulAdd(shift, sums[powers - back - 1], sums[powers - back]);
        };
        return sums[1..].*;
    }

    pub inline fn join(comptime V: type, a: [width]V, b: [width]V) [width]V {
        var result = a;
        const shift = b[reference] - a[reference];
        inline for (result[0..powers], shifted(V, b, where(shift == shift, shift, 0))) |*sum, moved| sum.* += moved;
        result[reference] = @select(f64, a[reference] == a[reference], a[reference], b[reference]);
        result[count_cell] += b[count_cell];
        return result;
    }

    /// The reference moves to the mean, so that no outlier stays one.
    pub fn merge(comptime V: type, a: [width]V, b: [width]V) [width]V {
        const joined = if (a[count_cell][0] >= b[count_cell][0]) join(V, a, b) else join(V, b, a);
        return join(V, emptyAtMean(V, joined), joined);
    }

    pub inline fn finish(comptime V: type, state: [width]V, count: V, settings: statistics.Settings) V {
        _, const spread, const cubes, const fourths = shifted(V, state, -state[0] / count);
        const one = all(V, 1);
        const result = if (settings.figure == .skewness)
            count * cubes * @sqrt((count - one) * spread) / ((count - all(V, 2)) * spread * spread)
        else
            (count - one) * ((count + one) * count * fourths - all(V, 3) * (count - one) * spread * spread) / ((count - all(V, 2)) * (count - all(V, 3)) * spread * spread);
        return where((spread > all(V, least_spread)) & (spread < all(V, most_spread)), result, std.math.nan(f64));
    }
};
