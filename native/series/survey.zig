//! Quick looks at a piece, which decide whether the plain variant of a scan will do.

const std = @import("std");
const simd = @import("../simd.zig");

/// Above this, a square, or the sum of many, may overflow.
const huge = 1e140;

/// `has_huge` counts the infinities too.
pub const Findings = struct { has_gap: bool, has_huge: bool };

pub noinline fn survey(samples: []const f64) Findings {
    const total = totalsOf(false, samples).squares;
    if (total == total) return .{ .has_gap = false, .has_huge = total > huge * huge };
    return .{ .has_gap = true, .has_huge = any(samples, isHuge, 0) };
}

/// No sample is too large for an extreme, but -0 needs the same care as a gap.
pub fn surveyForExtremes(samples: []const f64) Findings {
    const totals = totalsOf(true, samples);
    return .{ .has_gap = totals.squares != totals.squares or totals.lowest_bits == std.math.minInt(i64), .has_huge = false };
}

/// As an integer, -0 is the lowest of all.
const Totals = struct { squares: f64, lowest_bits: i64 };

noinline fn totalsOf(comptime wants_bits: bool, samples: []const f64) Totals {
    var squares: [4]simd.Floats = @splat(simd.all(0));
    var bits: [4]simd.Counts = @splat(@splat(0));
    // A load that crosses a cache line takes twice as long.
    const lead = @min(samples.len, (0 -% @intFromPtr(samples.ptr)) % simd.bytes / 8);
    var rest = samples[lead..];
    while (rest.len >= 4 * simd.lanes) : (rest = rest[4 * simd.lanes ..]) {
        inline for (&squares, &bits, 0..) |*sum, *lowest, chain| {
            const values = simd.load(f64, rest.ptr + chain * simd.lanes);
            sum.* = simd.mulAdd(values, values, sum.*);
            if (wants_bits) lowest.* = @min(lowest.*, @as(simd.Counts, @bitCast(values)));
        }
    }
    var totals: Totals = .{
        .squares = simd.across(simd.add, (squares[0] + squares[1]) + (squares[2] + squares[3])),
        .lowest_bits = @reduce(.Min, @min(bits[0], bits[1], bits[2], bits[3])),
    };
    for ([_][]const f64{ samples[0..lead], rest }) |end| {
        var index: usize = 0;
        while (index < end.len) : (index += 1) {
            simd.keepRolled(&index);
            totals.squares += end[index] * end[index];
            if (wants_bits) totals.lowest_bits = @min(totals.lowest_bits, @as(i64, @bitCast(end[index])));
        }
    }
    return totals;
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
