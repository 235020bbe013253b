//! Quick looks at a piece, which decide whether the plain variant of a scan will do.

const std = @import("std");
const simd = @import("../simd.zig");

/// Above this, a square, or the sum of many, may overflow.
const huge = 1e140;

/// `has_huge` counts the infinities too.
pub const Findings = struct { has_gap: bool, has_huge: bool };

pub noinline fn survey(samples: []const f64) Findings {
    var squares: [4]simd.Floats = @splat(simd.all(0));
    var rest = samples;
    while (rest.len >= 4 * simd.lanes) : (rest = rest[4 * simd.lanes ..]) {
        inline for (&squares, 0..) |*sum, chain| {
            const values = simd.load(f64, rest.ptr + chain * simd.lanes);
            sum.* = simd.mulAdd(values, values, sum.*);
        }
    }
    var total = simd.across(simd.add, (squares[0] + squares[1]) + (squares[2] + squares[3]));
    for (rest) |sample| total += sample * sample;
    if (total == total) return .{ .has_gap = false, .has_huge = total > huge * huge };
    return .{ .has_gap = true, .has_huge = any(samples, isHuge, 0) };
}

pub fn hasNegativeZero(samples: []const f64) bool {
    return any(samples, isNegativeZero, 0);
}

/// It may say yes where no window of this length is flat, but never no where one is.
pub noinline fn mayBeFlat(samples: []const f64, window: usize) bool {
    if (window == 1 or window > samples.len) return false;
    if (window < 16) return any(samples[0 .. samples.len - window + 1], startsFlat, window);
    // A flat window covers one of these halves whole.
    const half = window / 2;
    var start: usize = 0;
    while (start + half <= samples.len) : (start += half) {
        if (samples[start] == samples[start + half - 1] and startsFlat(1, samples.ptr + start, half / 2)[0]) return true;
    }
    return false;
}

inline fn isHuge(comptime lanes: usize, at: [*]const f64, _: usize) @Vector(lanes, bool) {
    return @abs(@as(@Vector(lanes, f64), at[0..lanes].*)) > @as(@Vector(lanes, f64), @splat(huge));
}

inline fn isNegativeZero(comptime lanes: usize, at: [*]const f64, _: usize) @Vector(lanes, bool) {
    const bits: @Vector(lanes, i64) = @as([*]const i64, @ptrCast(at))[0..lanes].*;
    return bits == @as(@Vector(lanes, i64), @splat(std.math.minInt(i64)));
}

inline fn startsFlat(comptime lanes: usize, at: [*]const f64, length: usize) @Vector(lanes, bool) {
    const V = @Vector(lanes, f64);
    const first: V = at[0..lanes].*;
    return (first == @as(V, at[1..][0..lanes].*)) & (first == @as(V, at[length - 1 ..][0..lanes].*));
}

inline fn any(samples: []const f64, comptime holds: anytype, argument: usize) bool {
    const step = 2 * simd.lanes;
    var index: usize = 0;
    while (index + step <= samples.len) : (index += step) {
        if (@reduce(.Or, holds(step, samples.ptr + index, argument))) return true;
    }
    while (index < samples.len) : (index += 1) if (holds(1, samples.ptr + index, argument)[0]) return true;
    return false;
}
