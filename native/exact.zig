//! The exact sum of each block of a run, as two floats.

const std = @import("std");
const contract = @import("contract.zig");
const simd = @import("simd.zig");
const Floats = simd.Floats;
const all = simd.all;
const lanes = simd.lanes;

const block_bits = 11;
pub const block = 1 << block_bits;
/// The digits that the two floats have between them, below the largest sample's first.
const digits = 2 * (52 - block_bits);
/// As `HUGE` in src/kernels/rounding.ts.
pub const huge = 0x1p900;
/// Independent sums hide the latency of each addition.
const chains = 4;

/// Writes three cells for each block: the number of samples that are not NaN, and a high and a low part of their sum.
/// The high one is NaN if the samples are too far apart in size, or one is infinite or huge.
pub fn sumExactly(dtype: contract.DType, storage: contract.Bytes, slot: u32, count: u32, cells: [*]f64) callconv(.c) void {
    switch (dtype) {
        .int64, .uint64 => {},
        inline else => |known| {
            const T = known.Element();
            var rest = contract.elements(T, storage)[slot..][0..count];
            var partial = cells;
            while (rest.len > 0) : (partial += 3) {
                const samples = rest[0..@min(block, rest.len)];
                partial[0..3].* = sumBlock(T, samples);
                rest = rest[samples.len..];
            }
        },
    }
}

inline fn sumBlock(comptime T: type, samples: []const T) [3]f64 {
    const length: f64 = @floatFromInt(@as(u32, @intCast(samples.len)));
    if (@typeInfo(T) != .float) return .{ length, over(Sum(false), T, samples, .init(0)).high(0), 0 };
    const sizes = over(Sizes, T, samples, .{});
    const peak = simd.across(simd.higher, sizes.peak);
    const shallowest = comptime std.math.ldexp(@as(f64, 1), std.math.floatFractionalBits(T) + 1 - digits);
    if (!(peak < huge and simd.across(simd.lower, sizes.least) >= peak * shallowest)) return .{ length, std.math.nan(f64), 0 };
    const bias = 3 * block * powerOfTwoAbove(peak);
    const sum = over(Sum(false), T, samples, .init(bias));
    if (sum.low() == sum.low()) return .{ length, sum.high(bias), sum.low() };
    const gapped = over(Sum(true), T, samples, .init(bias));
    return .{ length - simd.total(gapped.gaps), gapped.high(bias), gapped.low() };
}

pub inline fn powerOfTwoAbove(size: f64) f64 {
    const exponent_unit = 1 << 52;
    return @bitCast((@as(u64, @bitCast(size)) / exponent_unit + 1) * exponent_unit);
}

/// Feeds the samples to copies of `first`, with zeros to fill the last vector, and merges the copies.
inline fn over(comptime A: type, comptime T: type, samples: []const T, first: A) A {
    var copies: [chains]A = @splat(first);
    var rest = samples;
    while (rest.len >= chains * lanes) : (rest = rest[chains * lanes ..]) {
        simd.keepRolled(&rest.len);
        inline for (&copies, 0..) |*copy, chain| copy.add(simd.load(T, rest.ptr + chain * lanes));
    }
    while (rest.len >= lanes) : (rest = rest[lanes..]) {
        simd.keepRolled(&rest.len);
        copies[0].add(simd.load(T, rest.ptr));
    }
    if (rest.len > 0) {
        var last: @Vector(lanes, T) = undefined;
        inline for (0..lanes) |lane| last[lane] = if (lane < rest.len) rest[lane] else 0;
        copies[1].add(simd.widen(T, last));
    }
    inline for (copies[1..]) |copy| copies[0].merge(copy, first);
    return copies[0];
}

/// The largest size, and about the smallest but for zero. Both ignore NaN.
const Sizes = struct {
    peak: Floats = all(0),
    least: Floats = all(std.math.inf(f64)),

    inline fn add(self: *Sizes, values: Floats) void {
        self.merge(.{ .peak = @abs(values), .least = simd.justBelow(@abs(values)) }, undefined);
    }

    inline fn merge(self: *Sizes, other: Sizes, _: Sizes) void {
        self.peak = simd.higher(other.peak, self.peak);
        self.least = simd.lower(other.least, self.least);
    }
};

/// The high sums start from a bias that keeps their exponent fixed. So they round every sample to the same grid, and
/// one subtraction gives what is left for the low sums (Dekker).
fn Sum(comptime has_gaps: bool) type {
    return struct {
        highs: Floats,
        lows: Floats = all(0),
        gaps: simd.Counts = @splat(0),

        inline fn init(bias: f64) @This() {
            return .{ .highs = all(bias) };
        }

        inline fn add(self: *@This(), values: Floats) void {
            const terms = if (has_gaps) @select(f64, values == values, values, all(0)) else values;
            const highs = self.highs + terms;
            self.lows += terms - (highs - self.highs);
            self.highs = highs;
            if (has_gaps) self.gaps = simd.tally(self.gaps, values != values);
        }

        inline fn merge(self: *@This(), other: @This(), first: @This()) void {
            self.highs += other.highs - first.highs;
            self.lows += other.lows;
            self.gaps += other.gaps;
        }

        inline fn high(self: @This(), bias: f64) f64 {
            return simd.across(simd.add, self.highs - all(bias));
        }

        inline fn low(self: @This()) f64 {
            return simd.across(simd.add, self.lows);
        }
    };
}
