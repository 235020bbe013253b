//! A grid is the multiples of one power of two, its unit. Numbers on a grid add up exactly, in any order, while their
//! sum stays below 2^53 units (Rump, Ogita and Oishi, 2008). So a sum is kept as a high part on a coarse grid and a low
//! part that is left over, and the two are rounded to one float at the end.

const exact = @import("../../exact.zig");
const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");
const Vector = vectors.Vector;
const all = vectors.all;

/// Which of the two figures is wanted.
pub const Total = enum { sum, mean };

/// A sum must stay below this, or a step of its division might overflow.
pub const largest_sum = exact.largest_term;
/// A count must stay below this, so that half of a float's digits times the count is exact.
pub const largest_count = 1 << 26;

pub const Parts = struct {
    high: Vector,
    low: Vector,

    pub inline fn sum(self: Parts) Vector {
        return self.high + self.low;
    }

    /// What `sum` has rounded off. The high part has no digit below the last one of the low part (Dekker).
    pub inline fn sumError(self: Parts) Vector {
        return self.low - (self.sum() - self.high);
    }

    /// Exactly what the parts have beyond `estimate * count`, for an estimate that is near their mean.
    inline fn excessOver(self: Parts, estimate: Vector, count: Vector) Vector {
        return remainderOf(self.sum(), estimate, count) + self.sumError();
    }

    /// Corrects an estimate by the exact excess. That lands on a tie only when the mean is one, so the last addition
    /// rounds as it should. The correction of a tiny mean would underflow, but is not needed if the sum was exact.
    pub inline fn mean(self: Parts, count: Vector) Vector {
        const estimate = self.sum() / count;
        const is_exact = self.sumError() == all(0);
        if (vectors.every(is_exact)) return estimate;
        return @select(f64, is_exact, estimate, estimate + self.excessOver(estimate, count) / count);
    }
};

/// A count with its inverse, so that multiplying can take the place of dividing. The inverse is held in two floats,
/// which is close enough to get every tie.
pub const Divisor = struct {
    count: Vector,
    inverse: Vector,
    inverse_low: Vector,

    pub inline fn of(count: Vector) Divisor {
        const inverse = all(1) / count;
        return .{ .count = count, .inverse = inverse, .inverse_low = remainderOf(all(1), inverse, count) * inverse };
    }

    /// As `Parts.mean`, for a mean that is not tiny.
    pub inline fn meanOf(self: Divisor, parts: Parts) Vector {
        const estimate = parts.sum() * self.inverse;
        const excess = parts.excessOver(estimate, self.count);
        if (!simd.has_fma) return estimate + excess / self.count;
        return estimate + simd.mulAdd(excess, self.inverse, excess * self.inverse_low);
    }
};

pub const Grid = struct {
    /// Adding so many units, and taking them off again, rounds a number to the grid.
    const rounder_units = 0x1.8p52;
    const finest_rounder = 0x1.8p-1022;

    rounder: f64,

    /// The finest grid for numbers, and sums of them, up to this size.
    pub inline fn holding(size: f64) Grid {
        return .{ .rounder = 3 * exact.powerOfTwoAbove(size) };
    }

    /// The finest grid for sums of `count` low parts, each of which is up to half a unit of this one.
    pub inline fn forLowParts(self: Grid, count: usize) Grid {
        const rounder = self.rounder * 0x1p-53 * exact.powerOfTwoAbove(vectors.float(@max(count, 8)));
        return .{ .rounder = if (rounder > finest_rounder) rounder else finest_rounder };
    }

    /// Whether the last digit of a number of this size, or of any larger one, is on the grid.
    pub inline fn holdsDigitsOf(self: Grid, size: f64) bool {
        return self.rounder == finest_rounder or size >= 0x1p52 * self.unit();
    }

    pub inline fn unit(self: Grid) f64 {
        return self.rounder / rounder_units;
    }

    /// The part of each number that is on the grid, and the rest.
    pub inline fn cut(self: Grid, numbers: Vector) Parts {
        const high = (numbers + all(self.rounder)) - all(self.rounder);
        return .{ .high = high, .low = numbers - high };
    }
};

/// A grid for what a fine one leaves over. A sum that cancels, as that of a tone does, needs those digits too.
pub const ThirdGrid = struct {
    /// With room for sums of so many times as many parts, a mean can still tell a tie from its neighbours on this grid.
    const headroom = 64;

    grid: Grid,
    fine: Grid,
    /// From this size of a sum on, the rounding of it or of its mean can only change at a multiple of the fine unit.
    large_sum: f64,

    /// For sums of up to `count` samples.
    pub inline fn below(fine: Grid, count: usize) ThirdGrid {
        const large_sum = 0x1p55 * exact.powerOfTwoAbove(vectors.float(count)) * fine.unit();
        return .{ .grid = fine.forLowParts(headroom * count), .fine = fine, .large_sum = large_sum };
    }

    /// Two parts that round just as these two and a third would together. In a small sum the first two have cancelled,
    /// which leaves room for all the digits of the third. In a large one it only matters on which side of a multiple of
    /// the fine unit the sum lies.
    pub inline fn fold(self: ThirdGrid, parts: Parts, third: Vector) Parts {
        const rest = self.fine.cut(third);
        const upper: Parts = .{ .high = parts.high, .low = parts.low + rest.high };
        const half_unit = all(self.fine.unit() / 2);
        const side = @select(f64, rest.low < all(0), -half_unit, vectors.where(rest.low > all(0), half_unit, 0));
        const is_large = @abs(upper.sum()) >= all(self.large_sum);
        return .{ .high = upper.sum(), .low = upper.sumError() + @select(f64, is_large, side, rest.low) };
    }
};

/// Exactly `sum - quotient * count`. With no fused instruction, it cuts the quotient in two (Veltkamp).
inline fn remainderOf(sum: Vector, quotient: Vector, count: Vector) Vector {
    if (simd.has_fma) return simd.mulAdd(-quotient, count, sum);
    const spread = all(0x1p27 + 1.0) * quotient;
    const top = spread - (spread - quotient);
    return (sum - top * count) - (quotient - top) * count;
}
