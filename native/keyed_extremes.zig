//! The lowest and the highest value that each lane has seen. Floats are compared as integer keys, in whose order -0 is
//! below 0, and a NaN lies beyond one of the infinities.

const std = @import("std");
const simd = @import("simd.zig");

pub fn Extremes(comptime T: type, comptime skips_gaps: bool, comptime lanes: usize) type {
    return struct {
        const Self = @This();
        const is_float = @typeInfo(T) == .float;
        const Key = if (T == f64) i64 else if (T == f32) i32 else T;
        const Keys = @Vector(lanes, Key);
        const highest: Keys = @splat(std.math.maxInt(Key));
        const lowest: Keys = @splat(std.math.minInt(Key));

        // For floats, these are the keys of two NaNs, which is the right result if every value is skipped.
        low: Keys = highest,
        high: Keys = lowest,

        /// From the bits of floats to their keys, and back.
        inline fn flipped(bits: Keys) Keys {
            return if (is_float) bits ^ ((bits >> @splat(@bitSizeOf(Key) - 1)) & highest) else bits;
        }

        inline fn add(self: *Self, source: [*]const T) void {
            const values: @Vector(lanes, T) = source[0..lanes].*;
            const keys = flipped(@bitCast(values));
            self.low = @min(self.low, if (skips_gaps) @select(Key, values == values, keys, highest) else keys);
            self.high = @max(self.high, if (skips_gaps) @select(Key, values == values, keys, lowest) else keys);
        }

        /// `count` must be a multiple of `lanes`.
        pub inline fn addExactly(self: *Self, comptime count: usize, source: [*]const T) void {
            for (0..count / lanes) |vector| self.add(source + vector * lanes);
        }

        /// There must be at least `lanes` values. The last vector overlaps the one before it.
        pub inline fn addAll(self: *Self, values: []const T) void {
            var at: usize = 0;
            while (at < values.len) : (at += lanes) {
                simd.keepRolled(&at);
                self.add(values.ptr + @min(at, values.len - lanes));
            }
        }

        pub inline fn join(self: *Self, other: Self) void {
            self.low = @min(self.low, other.low);
            self.high = @max(self.high, other.high);
        }

        pub inline fn across(self: Self) Extremes(T, skips_gaps, 1) {
            return .{ .low = @splat(@reduce(.Min, self.low)), .high = @splat(@reduce(.Max, self.high)) };
        }

        /// The extremes of the first lane. If either is NaN, both are.
        pub inline fn finish(self: Self) struct { T, T } {
            const low: T = @bitCast(flipped(self.low)[0]);
            const high: T = @bitCast(flipped(self.high)[0]);
            if (!is_float) return .{ low, high };
            const are_numbers = low <= high;
            return .{ if (are_numbers) low else std.math.nan(T), if (are_numbers) high else std.math.nan(T) };
        }
    };
}
