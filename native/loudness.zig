//! The stages of a loudness meter, over the work area that src/kernels/contract.ts lays out.

const std = @import("std");
const contract = @import("contract.zig");
const simd = @import("simd.zig");
const lanes = simd.lanes;
const mulAdd = simd.mulAdd;

pub const first_row = 8;
pub const weight = 6;
pub const sample_peak = 7;
pub const invalid = 8;
pub const samples = 24;
pub const taps = 12;

/// Stages every `stride`th sample of a block in a channel's row, with full scale at 1.
pub fn stage(dtype: contract.DType, block: contract.UserArray, from: u32, stride: u32, count: u32, work: [*]f64, row: u32, at: u32) callconv(.c) void {
    switch (dtype) {
        inline .float64, .float32, .int32, .int16 => |known| {
            const T = known.Element();
            const source = contract.elements(T, block) + from;
            const target = (work + row + samples + at)[0..count];
            const done = if (stride == 1) stageVectors(T, lanes, source, 1, target, work + row) else stageVectors(T, lanes, source, stride, target, work + row);
            _ = stageVectors(T, 1, source + done * stride, stride, target[done..], work + row);
        },
        else => {},
    }
}

inline fn stageVectors(comptime T: type, comptime width: usize, source: [*]const T, stride: usize, target: []f64, row: [*]f64) usize {
    const V = @Vector(width, f64);
    const Counts = @Vector(width, i64);
    var peaks: [2]V = @splat(@splat(row[sample_peak]));
    var rejected: Counts = @splat(0);
    var index: usize = 0;
    while (index + width <= target.len) : (index += width) {
        if (width == 1) simd.keepRolled(&index);
        var raw: @Vector(width, T) = undefined;
        inline for (0..width) |lane| raw[lane] = source[(index + lane) * stride];
        var values: V = undefined;
        if (@typeInfo(T) == .float) {
            values = @floatCast(raw);
            const is_valid = @abs(values) <= @as(V, @splat(std.math.floatMax(f32)));
            values = @select(f64, is_valid, values, @as(V, @splat(0)));
            rejected += @select(i64, is_valid, @as(Counts, @splat(0)), @as(Counts, @splat(1)));
        } else {
            values = @as(V, @floatFromInt(raw)) * @as(V, @splat(-1.0 / @as(f64, std.math.minInt(T))));
        }
        target[index..][0..width].* = values;
        peaks = .{ peaks[1], simd.higher(@abs(values), peaks[0]) };
    }
    row[sample_peak] = simd.across(simd.higher, simd.higher(peaks[0], peaks[1]));
    row[invalid] += @floatFromInt(@reduce(.Add, rejected));
    return index;
}

/// K-weights `count` staged frames from `at` on, and writes each frame's weighted energy. Rows go in pairs, one to a
/// lane: the recursion leaves nothing else to do side by side.
pub fn kWeight(work: [*]f64, row_size: u32, pairs: u32, at: u32, count: u32, energies: [*]f64, to: u32) callconv(.c) void {
    for (0..pairs) |pair| {
        const left = work + first_row + 2 * pair * row_size;
        const target = (energies + to)[0..count];
        if (pair == 0) filterPair(false, work, left, left + row_size, at, target) else filterPair(true, work, left, left + row_size, at, target);
    }
}

inline fn filterPair(comptime adds: bool, coefficients: [*]const f64, left: [*]f64, right: [*]f64, at: usize, energies: []f64) void {
    const Pair = @Vector(2, f64);
    var c: [7]Pair = undefined;
    inline for (&c, 0..) |*coefficient, index| coefficient.* = @splat(coefficients[index]);
    var state: [6]Pair = undefined;
    inline for (&state, 0..) |*cell, index| cell.* = .{ left[index], right[index] };
    const weights: Pair = .{ left[weight], right[weight] };
    for (energies, samples + at..) |*energy, index| {
        const x1, const x2, const y1, const y2, const z1, const z2 = state;
        const x: Pair = .{ left[index], right[index] };
        // Direct form I, with the previous output last: one fused operation per sample is all that has to wait.
        const y = mulAdd(c[3], y1, mulAdd(c[4], y2, mulAdd(c[0], x, mulAdd(c[1], x1, c[2] * x2))));
        const z = mulAdd(c[5], z1, mulAdd(c[6], z2, (y - y1) - (y1 - y2)));
        state = .{ x, x1, y, y1, z, z1 };
        const powers = z * z * weights;
        energy.* = if (adds) energy.* + (powers[0] + powers[1]) else powers[0] + powers[1];
    }
    inline for (state, 0..) |cell, index| {
        left[index] = cell[0];
        right[index] = cell[1];
    }
}

/// Raises `work[peak]` to the largest magnitude interpolated before each of a row's first `count` samples.
pub fn truePeak(work: [*]f64, row: u32, count: u32, filter: u32, phases: u32, peak: u32) callconv(.c) void {
    const history = work + row + samples - (taps - 1);
    for (0..phases) |phase| {
        const coefficients = (work + filter + phase * taps)[0..taps].*;
        const done = interpolate(lanes, history, count, coefficients, &work[peak]);
        _ = interpolate(1, history + done, count - done, coefficients, &work[peak]);
    }
}

inline fn interpolate(comptime width: usize, history: [*]const f64, count: usize, coefficients: [taps]f64, peak: *f64) usize {
    const V = @Vector(width, f64);
    var peaks: V = @splat(peak.*);
    var index: usize = 0;
    while (index + width <= count) : (index += width) {
        var sums: [2]V = @splat(@splat(0));
        inline for (coefficients, 0..) |coefficient, tap| {
            sums[tap % 2] = mulAdd(@as(V, history[index + tap ..][0..width].*), @splat(coefficient), sums[tap % 2]);
        }
        peaks = simd.higher(@abs(sums[0] + sums[1]), peaks);
    }
    peak.* = simd.across(simd.higher, peaks);
    return index;
}
