//! The statistics that a scan can compute. A state is `[width]V`, where V is a vector with one window to a lane.
//!
//! - `begin` gives the state of no samples. In the plain variant its argument must lie in every window that uses it.
//! - `add` takes in a sample, `join` puts a suffix and a prefix together, and `merge` two nodes of a tree.
//! - `emptyAtMean`, where there is one, gives the state to which many chunks are joined.
//! - `finish` gives the figure.
//! - `term` gives the state of one sample. A plain variant of one cell needs it in place of `add`.
//!
//! The careful variant leaves gaps out, and counts what is present in its last cell. The plain one is for data with
//! nothing to be careful about; along a scan only its first `varying` cells change, and the count if it has one.

const std = @import("std");
const simd = @import("../simd.zig");
const Figure = @import("../contract.zig").Figure;
const infinity = std.math.inf(f64);

/// What `add` gets. `index` is the sample's place in the series, in scans of one lane only.
pub fn Sample(comptime V: type) type {
    return struct { x: V, y: V, index: f64 = 0 };
}

pub const Settings = struct {
    figure: Figure,
    /// As in the job.
    option: f64,

    /// An argument comes by address, and so would be read again after every store.
    pub inline fn copy(self: Settings) Settings {
        return .{ .figure = self.figure, .option = self.option };
    }
};

pub inline fn all(comptime V: type, value: f64) V {
    return @splat(value);
}

pub inline fn where(mask: anytype, value: anytype, otherwise: f64) @TypeOf(value) {
    return @select(f64, mask, value, all(@TypeOf(value), otherwise));
}

pub inline fn ones(comptime V: type, mask: anytype) V {
    return where(mask, all(V, 1), 0);
}

/// In a plain scan the divisor stays the same and the value is finite. A product, corrected by its own remainder, then
/// gives the quotient in a fraction of the time (Markstein).
inline fn divide(comptime careful: bool, value: anytype, divisor: @TypeOf(value)) @TypeOf(value) {
    if (careful or !simd.has_fma) return value / divisor;
    const inverse = all(@TypeOf(value), 1) / divisor;
    const estimate = value * inverse;
    return simd.mulAdd(simd.mulAdd(-estimate, divisor, value), inverse, estimate);
}

/// A maximum is the minimum of the negated samples.
inline fn signed(comptime V: type, value: V, settings: Settings) V {
    const Bits = @Vector(@typeInfo(V).vector.len, u64);
    const sign = @as(u64, @intFromBool(settings.figure == .max or settings.figure == .argmax)) << 63;
    return @bitCast(@as(Bits, @bitCast(value)) ^ @as(Bits, @splat(sign)));
}

pub fn Extreme(comptime careful: bool) type {
    return struct {
        pub const is_careful = careful;
        pub const has_pairs = false;
        pub const width = if (careful) 2 else 1;
        pub const varying = width;

        pub inline fn begin(comptime V: type, _: Sample(V)) [width]V {
            return if (careful) .{ all(V, infinity), all(V, 0) } else .{all(V, infinity)};
        }

        pub const term = signed;

        pub inline fn add(comptime V: type, state: *[width]V, sample: Sample(V), settings: Settings) void {
            const value = signed(V, sample.x, settings);
            state.* = join(V, .{ where(value == value, value, infinity), ones(V, value == value) }, state.*);
        }

        pub inline fn join(comptime V: type, a: [width]V, b: [width]V) [width]V {
            if (!careful) return .{simd.lower(a[0], b[0])};
            // The two orders differ only between 0 and -0, and then this gives -0, as Math.min does.
            const Bits = @Vector(@typeInfo(V).vector.len, u64);
            return .{ @bitCast(@as(Bits, @bitCast(simd.lower(a[0], b[0]))) | @as(Bits, @bitCast(simd.lower(b[0], a[0])))), a[1] + b[1] };
        }

        pub const merge = join;

        pub inline fn finish(comptime V: type, state: [width]V, _: V, settings: Settings) V {
            return signed(V, state[0], settings);
        }
    };
}

/// The extreme, its lowest index and the count. The index is negated if the newest is to win. Only for scans of one
/// lane.
pub const Place = struct {
    const sortable = @import("job.zig").sortable;
    pub const is_careful = true;
    pub const has_pairs = false;
    pub const width = 3;

    pub inline fn begin(comptime V: type, _: Sample(V)) [width]V {
        return .{ .{infinity}, .{infinity}, .{0} };
    }

    pub inline fn add(comptime V: type, state: *[width]V, sample: Sample(V), settings: Settings) void {
        const is_present = sample.x == sample.x;
        const value = where(is_present, signed(V, sample.x, settings), infinity);
        state.* = join(V, state.*, .{ value, where(is_present, all(V, (1 - 2 * settings.option) * sample.index), infinity), ones(V, is_present) });
    }

    pub inline fn join(comptime V: type, a: [width]V, b: [width]V) [width]V {
        const left = sortable(@bitCast(a[0][0]));
        const right = sortable(@bitCast(b[0][0]));
        const keeps: @Vector(1, bool) = .{(@intFromBool(left < right) | (@intFromBool(left == right) & @intFromBool(a[1][0] < b[1][0]))) == 1};
        return .{ @select(f64, keeps, a[0], b[0]), @select(f64, keeps, a[1], b[1]), a[2] + b[2] };
    }

    pub const merge = join;

    pub inline fn finish(comptime V: type, state: [width]V, _: V, _: Settings) V {
        return @abs(state[1]);
    }
};

/// Sums of deviations from a reference, and of their products. The reference is a sample of the window, or the mean of
/// most of it, so that a large offset in the data costs no digits. `sides` is 1 for variance, and 2 for pairs. In the
/// careful variant, the reference is NaN until there is a sample.
pub fn Spread(comptime sides: usize, comptime careful: bool) type {
    return struct {
        /// Which two sides each sum of products is of.
        const products = if (sides == 1) [_][2]usize{.{ 0, 0 }} else [_][2]usize{ .{ 0, 0 }, .{ 1, 1 }, .{ 0, 1 } };
        // The cells: a sum of deviations per side, the sums of products, a reference per side, the count.
        const references = sides + products.len;
        const count_cell = width - 1;
        pub const is_careful = careful;
        pub const has_pairs = sides == 2;
        pub const width = references + sides + 1;
        pub const varying = if (careful) width else references;

        pub inline fn begin(comptime V: type, sample: Sample(V)) [width]V {
            const none = all(V, std.math.nan(f64));
            return emptyAt(V, if (careful) .{ .x = none, .y = none } else sample);
        }

        inline fn emptyAt(comptime V: type, reference: Sample(V)) [width]V {
            var state: [width]V = @splat(all(V, 0));
            inline for (0..sides) |side| state[references + side] = if (side == 0) reference.x else reference.y;
            return state;
        }

        pub inline fn emptyAtMean(comptime V: type, state: [width]V) [width]V {
            return emptyAt(V, meanOf(V, state));
        }

        pub inline fn add(comptime V: type, state: *[width]V, sample: Sample(V), _: Settings) void {
            const values = [2]V{ sample.x, sample.y };
            const is_present = if (has_pairs) (sample.x == sample.x) & (sample.y == sample.y) else sample.x == sample.x;
            var deviations: [sides]V = undefined;
            inline for (&deviations, 0..) |*deviation, side| {
                const reference = &state[references + side];
                if (careful) reference.* = @select(f64, reference.* == reference.*, reference.*, if (has_pairs) where(is_present, values[side], std.math.nan(f64)) else sample.x);
                deviation.* = if (careful) where(is_present, values[side] - reference.*, 0) else values[side] - reference.*;
                state[side] += deviation.*;
            }
            inline for (products, sides..) |pair, cell| state[cell] = simd.mulAdd(deviations[pair[0]], deviations[pair[1]], state[cell]);
            state[count_cell] += if (careful) ones(V, is_present) else all(V, 1);
        }

        /// The same sums about references that lie `shifts` lower.
        inline fn shifted(comptime V: type, state: [width]V, shifts: [sides]V) [width]V {
            var result = state;
            inline for (shifts, 0..) |shift, side| result[side] = simd.mulAdd(state[count_cell], shift, state[side]);
            inline for (products, sides..) |pair, cell| {
                result[cell] = simd.mulAdd(shifts[pair[0]], result[pair[1]], simd.mulAdd(shifts[pair[1]], state[pair[0]], state[cell]));
            }
            return result;
        }

        pub inline fn join(comptime V: type, a: [width]V, b: [width]V) [width]V {
            var result = a;
            var shifts: [sides]V = undefined;
            inline for (&shifts, references..) |*shift, cell| {
                shift.* = b[cell] - a[cell];
                if (careful) shift.* = where(shift.* == shift.*, shift.*, 0);
                if (careful) result[cell] = @select(f64, a[cell] == a[cell], a[cell], b[cell]);
            }
            const moved = shifted(V, b, shifts);
            inline for (0..references) |cell| result[cell] += moved[cell];
            result[count_cell] += b[count_cell];
            return result;
        }

        pub inline fn meanOf(comptime V: type, state: [width]V) Sample(V) {
            return .{ .x = state[references] + state[0] / state[count_cell], .y = state[references + sides - 1] + state[sides - 1] / state[count_cell] };
        }

        /// The lanes in which a sample lies so far from a state about its mean that, as the reference, it would cost
        /// digits.
        pub inline fn areFar(comptime V: type, state: [width]V, sample: Sample(V)) @TypeOf(sample.x > sample.y) {
            var are_far: @TypeOf(sample.x > sample.y) = @splat(false);
            inline for (0..sides) |side| {
                const gap = (if (side == 0) sample.x else sample.y) - state[references + side];
                are_far |= state[count_cell] * gap * gap > all(V, 64) * state[sides + side];
            }
            return are_far;
        }

        /// About as large as the square of the largest sample, and NaN after a gap. Only for the plain variant.
        pub inline fn sizeOf(comptime V: type, state: [width]V) V {
            var size = all(V, 0);
            inline for (0..sides) |side| size += simd.mulAdd(state[references + side], state[references + side], state[sides + side]);
            return size;
        }

        /// Keeps the reference of the larger, and then moves it to the mean, so that no outlier stays the reference.
        pub fn merge(comptime V: type, a: [width]V, b: [width]V) [width]V {
            const joined = if (a[count_cell][0] >= b[count_cell][0]) join(V, a, b) else join(V, b, a);
            if (joined[count_cell][0] == 0) return joined;
            var means: [sides]V = undefined;
            var shifts: [sides]V = undefined;
            inline for (&means, &shifts, 0..) |*mean, *shift, side| {
                mean.* = joined[references + side] + joined[side] / joined[count_cell];
                shift.* = joined[references + side] - mean.*;
            }
            var result = shifted(V, joined, shifts);
            result[references..][0..sides].* = means;
            return result;
        }

        pub inline fn finish(comptime V: type, state: [width]V, count: V, settings: Settings) V {
            var spreads: [products.len]V = undefined;
            inline for (&spreads, products, sides..) |*spread, pair, cell| spread.* = simd.mulAdd(-state[pair[0]], state[pair[1]], count * state[cell]);
            if (has_pairs and settings.figure == .correlation) return correlation(V, spreads);
            if (has_pairs and settings.figure != .covariance) {
                const is_sound = (spreads[0] > all(V, 0)) & (spreads[0] < all(V, infinity)) & (spreads[1] == spreads[1]);
                const slope = where(is_sound, spreads[2] / spreads[0], std.math.nan(f64));
                if (settings.figure == .slope) return slope;
                return simd.mulAdd(-slope, state[references], state[references + 1]) + simd.mulAdd(-slope, state[0], state[1]) / count;
            }
            const divisor = count * simd.higher(count - all(V, settings.option), all(V, 1));
            // An infinite sample makes its side's spread NaN, and must do the same to the covariance.
            if (has_pairs) return where((spreads[0] == spreads[0]) & (spreads[1] == spreads[1]), spreads[2], std.math.nan(f64)) / divisor;
            const variance = divide(careful, simd.higher(all(V, 0), spreads[0]), divisor);
            return if (settings.figure == .stdev) @sqrt(variance) else variance;
        }
    };
}

/// As `correlationOf` in src/kernels/figures.ts.
pub inline fn correlation(comptime V: type, spreads: [3]V) V {
    const xx, const yy, const xy = spreads;
    const product = xx * yy;
    const is_in_range = (xx > all(V, 0)) & (product > all(V, 1e-300)) & (product < all(V, infinity));
    var scale = @sqrt(product);
    if (!@reduce(.And, is_in_range)) {
        const is_sound = (xx > all(V, 0)) & (yy > all(V, 0)) & (xx < all(V, infinity)) & (yy < all(V, infinity));
        scale = @select(f64, is_in_range, scale, where(is_sound, @sqrt(xx) * @sqrt(yy), std.math.nan(f64)));
    }
    return simd.lower(all(V, 1), simd.higher(all(V, -1), xy / scale));
}
