//! Sums that are held in two or three parts, each a whole number of the units of its own grid, and their one rounding.

const simd = @import("../simd.zig");

const Row = simd.Row;
const Bits = @Vector(simd.row_lanes, i64);

/// The part on a grid, and the rest. Adding `rounder` and taking it off again rounds to that grid.
pub inline fn cut(terms: Row, rounder: Row) [2]Row {
    const high = (terms + rounder) - rounder;
    return .{ high, terms - high };
}

/// The sum of the parts, which start with the coarsest.
pub inline fn sumOf(parts: anytype) Row {
    const sum, const lost = addFiner(parts[0], parts[1]);
    if (parts.len == 2) return sum;
    const total, const last = addFiner(sum, parts[2]);
    return total + addToOdd(lost, last);
}

/// As `ExactSum` divides. What two parts leave over is always exact, and what a third adds cannot make a false tie.
pub inline fn meanOf(parts: anytype, count: Row) Row {
    const sum, const lost = addFiner(parts[0], parts[1]);
    const total, const last = if (parts.len == 2) .{ sum, {} } else addFiner(sum, parts[2]);
    const estimate = total * (@as(Row, @splat(1)) / count);
    const excess = remainderOf(total, estimate, count) + lost;
    return estimate + (if (parts.len == 2) excess else addToOdd(excess, last)) / count;
}

/// A rounded sum and what it lost, where `coarse` has no digit below the last one of `fine` (Dekker).
inline fn addFiner(coarse: Row, fine: Row) struct { Row, Row } {
    const sum = coarse + fine;
    return .{ sum, fine - (sum - coarse) };
}

/// Of the two floats around an inexact sum, it gives the one whose last bit is 1. That lies on the same side of any
/// shorter number as the sum does, so it may be rounded again (Boldo and Melquiond, 2008).
inline fn addToOdd(a: Row, b: Row) Row {
    const sum = a + b;
    const taken = sum - a;
    const lost = (a - (sum - taken)) + (b - taken);
    const bits: Bits = @bitCast(sum);
    const has_grown = (bits ^ @as(Bits, @bitCast(lost))) < @as(Bits, @splat(0));
    const odd = (bits -% @as(Bits, @intFromBool(has_grown))) | @as(Bits, @splat(1));
    return @select(f64, lost == @as(Row, @splat(0)), sum, @as(Row, @bitCast(odd)));
}

/// Exactly `sum - quotient * count`. With no fused instruction, it cuts the quotient in two (Veltkamp).
inline fn remainderOf(sum: Row, quotient: Row, count: Row) Row {
    if (simd.has_fma) return simd.mulAdd(-quotient, count, sum);
    const spread = @as(Row, @splat(0x1p27 + 1.0)) * quotient;
    const top = spread - (spread - quotient);
    return (sum - top * count) - (quotient - top) * count;
}
