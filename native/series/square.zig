//! A square is a vector of samples from each of a vector of places, transposed so that each place has a lane.

const simd = @import("../simd.zig");

const lanes = simd.row_lanes;
const Row = simd.Row;
pub const Square = [lanes]Row;

/// Lane j of row k is `samples[j * stride + k]`.
pub inline fn load(samples: [*]const f64, stride: usize) Square {
    var square: Square = undefined;
    inline for (&square, 0..) |*row, lane| row.* = samples[lane * stride ..][0..lanes].*;
    return transposed(square);
}

pub inline fn store(square: Square, out: [*]f64, stride: usize) void {
    inline for (transposed(square), 0..) |row, lane| out[lane * stride ..][0..lanes].* = row;
}

inline fn transposed(square: Square) Square {
    @setEvalBranchQuota(10_000);
    var rows = square;
    comptime var distance = 1;
    inline while (distance < lanes) : (distance *= 2) {
        const before = rows;
        inline for (&rows, 0..) |*row, index| {
            const low = index & ~@as(usize, distance);
            const mask = comptime picks: {
                var picks: [lanes]i32 = undefined;
                for (&picks, 0..) |*pick, lane| {
                    const source: i32 = (lane & ~@as(usize, distance)) | (index & distance);
                    pick.* = if (lane & distance == 0) source else ~source;
                }
                break :picks picks;
            };
            row.* = simd.keepWhole(@shuffle(f64, before[low], before[low + distance], mask));
        }
    }
    return rows;
}
