//! What a wait does to the weights, for a decay by time.

const std = @import("std");
const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");
const Vector = vectors.Vector;
const all = vectors.all;

/// With so many terms, Taylor's series for e^x - 1 is as exact as float64 while |x| is at most ln(2) / 2.
const terms = 13;
/// A longer wait would need a scale that is no normal float.
const longest_wait = 1023;

/// The shares of a weight that are kept, and lost, after so many half-lives.
pub inline fn of(half_lives: Vector) struct { kept: Vector, lost: Vector } {
    const Bits = @Vector(vectors.lanes, u64);
    const waits = simd.lower(half_lives, all(longest_wait));
    // Adding this rounds a wait to a whole number, which then stands in the last bits.
    const rounder = all(0x1p52);
    const exponents = @as(Bits, @splat(1023)) -% @as(Bits, @bitCast(waits + rounder));
    const scale: Vector = @bitCast(exponents << @splat(52));
    const x = (((waits + rounder) - rounder) - waits) * all(std.math.ln2);
    var series = all(0);
    inline for (0..terms) |done| series = simd.mulAdd(series, x, all(inverseFactorial(terms - done)));
    const change = scale * (series * x);
    return .{ .kept = scale + change, .lost = (all(1) - scale) - change };
}

fn inverseFactorial(comptime n: usize) comptime_float {
    return if (n == 0) 1 else inverseFactorial(n - 1) / @as(comptime_float, n);
}
