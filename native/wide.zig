//! Exact reductions over 64-bit integers.

const std = @import("std");
const contract = @import("contract.zig");
const simd = @import("simd.zig");

/// Reads a floor from `cells[0]`. Writes the count of the samples at or above it, the sums of their low
/// and high halves (which cannot wrap below 2^31 samples), and the minimum and maximum of all.
pub fn summariseWide(dtype: contract.DType, storage: contract.Bytes, slot: u32, count: u32, cells: contract.Bytes) callconv(.c) void {
    switch (dtype) {
        inline .int64, .uint64 => |known| {
            const T = known.Element();
            const out = contract.elements(T, cells);
            out[1..6].* = .{ 0, 0, 0, std.math.maxInt(T), std.math.minInt(T) };
            const rest = accumulate(T, simd.lanes, contract.elements(T, storage)[slot..][0..count], out);
            _ = accumulate(T, 1, rest, out);
        },
        else => {},
    }
}

/// Writes each sample less `shift[0]` as a float. The difference is exact until it is rounded.
pub fn wideToFloats(dtype: contract.DType, storage: contract.Bytes, slot: u32, count: u32, shift: contract.Bytes, floats: [*]f64) callconv(.c) void {
    switch (dtype) {
        inline .int64, .uint64 => |known| {
            const T = known.Element();
            const origin = contract.elements(T, shift)[0];
            for (floats[0..count], contract.elements(T, storage) + slot) |*float, sample| {
                const distance: f64 = @floatFromInt(@as(u64, @bitCast(@max(sample, origin) -% @min(sample, origin))));
                float.* = if (sample < origin) -distance else distance;
            }
        },
        else => {},
    }
}

/// Takes whole vectors, and returns the samples left over.
fn accumulate(comptime T: type, comptime lanes: usize, samples: []const T, cells: [*]T) []const T {
    const V = @Vector(lanes, T);
    const zero: V = @splat(0);
    const floor: V = @splat(cells[0]);
    var count = zero;
    var low = zero;
    var high = zero;
    var min: V = @splat(cells[4]);
    var max: V = @splat(cells[5]);
    var rest = samples;
    while (rest.len >= lanes) : (rest = rest[lanes..]) {
        simd.keepRolled(&rest.len);
        const values: V = rest[0..lanes].*;
        const kept = @select(T, values >= floor, values, zero);
        count += @select(T, values >= floor, @as(V, @splat(1)), zero);
        low += kept & @as(V, @splat(0xffff_ffff));
        high += kept >> @splat(32);
        min = @min(min, values);
        max = @max(max, values);
    }
    cells[1] += @reduce(.Add, count);
    cells[2] += @reduce(.Add, low);
    cells[3] += @reduce(.Add, high);
    cells[4..6].* = .{ @reduce(.Min, min), @reduce(.Max, max) };
    return rest;
}
