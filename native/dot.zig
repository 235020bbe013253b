//! The sum of samples times their weights.

const contract = @import("contract.zig");
const simd = @import("simd.zig");
const Floats = simd.Floats;
const lanes = simd.lanes;

const chains = 4;

/// Adds the products to the total in `cells[0]`, whose rounding error is carried in `cells[1]`.
/// If `skips_nan` is 1, a sample that is NaN adds nothing.
pub fn dot(dtype: contract.DType, storage: contract.Bytes, slot: u32, count: u32, weights: contract.UserArray, from: u32, skips_nan: u32, cells: [*]f64) callconv(.c) void {
    const factors = contract.elements(f64, weights) + from;
    switch (dtype) {
        .int64, .uint64 => {},
        inline else => |known| {
            const T = known.Element();
            const samples = contract.elements(T, storage)[slot..][0..count];
            if (@typeInfo(T) == .float and skips_nan == 1) accumulate(T, true, samples, factors, cells) else accumulate(T, false, samples, factors, cells);
        },
    }
}

/// A sum and its rounding error (Knuth's TwoSum).
fn Compensated(comptime V: type) type {
    return struct {
        sum: V,
        lost: V,

        inline fn add(self: *@This(), term: V) void {
            const sum = self.sum + term;
            const taken = sum - self.sum;
            self.lost += (self.sum - (sum - taken)) + (term - taken);
            self.sum = sum;
        }
    };
}

inline fn accumulate(comptime T: type, comptime skips_nan: bool, samples: []const T, factors: [*]const f64, cells: [*]f64) void {
    var total: Compensated(f64) = .{ .sum = cells[0], .lost = cells[1] };
    var parts: Compensated(Floats) = .{ .sum = simd.all(0), .lost = simd.all(0) };
    var index: usize = 0;
    while (index + chains * lanes <= samples.len) : (index += chains * lanes) {
        var products: [chains]Floats = undefined;
        inline for (&products, 0..) |*product, chain| {
            const values = simd.load(T, samples.ptr + index + chain * lanes);
            product.* = values * simd.load(f64, factors + index + chain * lanes);
            if (skips_nan) product.* = @select(f64, values == values, product.*, simd.all(0));
        }
        parts.add((products[0] + products[1]) + (products[2] + products[3]));
    }
    while (index < samples.len) : (index += 1) {
        simd.keepRolled(&index);
        const value: f64 = if (@typeInfo(T) == .float) samples[index] else @floatFromInt(samples[index]);
        if (!skips_nan or value == value) total.add(value * factors[index]);
    }
    total.add(simd.across(simd.add, parts.sum));
    total.lost += simd.across(simd.add, parts.lost);
    cells[0..2].* = .{ total.sum, total.lost };
}
