//! Kernels against scalar loops, with safety checks on. Samples are small integers, so sums are exact.

const std = @import("std");
const contract = @import("contract.zig");
const copy = @import("copy.zig");
const cpu = @import("cpu.zig");
const envelope = @import("envelope.zig");
const frames = @import("frames.zig");
const loudness = @import("loudness.zig");
const sorted = @import("sorted.zig");
const summarise = @import("summarise.zig").summarise;
const summariseWide = @import("wide.zig").summariseWide;
const expectEqual = std.testing.expectEqual;
const expectEqualSlices = std.testing.expectEqualSlices;

fn pattern(comptime T: type, comptime length: usize) [length]T {
    var samples: [length]T = undefined;
    for (&samples, 0..) |*sample, index| sample.* = std.math.lossyCast(T, index * 37 % 101);
    return samples;
}

fn partial(statistic: contract.Statistic, comptime dtype: contract.DType, samples: []dtype.Element(), threshold: f64) [7]f64 {
    var cells: [8]f64 = @splat(0);
    cells[0] = threshold;
    summarise(statistic, dtype, @ptrCast(samples.ptr), 0, @intCast(samples.len), 256, &cells, 1);
    return cells[1..].*;
}

test "copy moves exactly the bytes asked for" {
    var source = pattern(u8, 9000);
    for ([_]u32{ 0, 8150 }) |base| for (0..300) |extra| for (0..5) |to| {
        const size: u32 = @intCast(base + extra);
        var expected: [9000]u8 = @splat(255);
        @memcpy(expected[to..][0..size], source[3..][0..size]);
        for ([_]bool{ false, true }) |has_fast_strings| {
            var target: [9000]u8 = @splat(255);
            copy.has_fast_strings = has_fast_strings;
            copy.copyIn(1, &target, @intCast(to), &source, 3, size);
            try expectEqualSlices(u8, &expected, &target);
        }
    };
}

test "square leaves its neighbours alone" {
    for (0..40) |count| {
        var samples = pattern(f32, 42);
        var expected = samples;
        for (expected[1..][0..count]) |*value| value.* *= value.*;
        copy.square(.float32, @ptrCast(&samples), 1, @intCast(count));
        try expectEqualSlices(f32, &expected, &samples);
    }
}

test "reductions match scalar loops at every length" {
    inline for ([_]contract.DType{ .float64, .float32, .int32, .uint32, .int16, .uint8 }) |dtype| {
        var storage = pattern(dtype.Element(), 160);
        for (1..150) |length| {
            const samples = storage[3..][0..length];
            const count: f64 = @floatFromInt(length);
            var sum: f64 = 0;
            var squares: f64 = 0;
            var above: [2]f64 = .{ 0, 0 };
            var extremes: [2]f64 = .{ 1000, -1000 };
            for (samples) |sample| {
                const value = std.math.lossyCast(f64, sample);
                sum += value;
                squares += value * value;
                if (value > 47) above = .{ above[0] + 1, above[1] + value };
                extremes = .{ @min(extremes[0], value), @max(extremes[1], value) };
            }
            try expectEqual([2]f64{ count, sum }, partial(.sum, dtype, samples, 0)[0..2].*);
            try expectEqual([2]f64{ count, squares }, partial(.squares, dtype, samples, 0)[0..2].*);
            try expectEqual(above, partial(.above, dtype, samples, 47)[0..2].*);
            try expectEqual(extremes, partial(.extremes, dtype, samples, 0)[0..2].*);
            try std.testing.expectApproxEqAbs(squares - sum * sum / count, partial(.moments, dtype, samples, 0)[5], 1e-8);
        }
    }
}

test "the gate reports the samples nearest its threshold" {
    var samples = [_]f64{ 1, 9, 4, 5, 7, 2, 8 };
    try expectEqual([4]f64{ 3, 24, 5, 7 }, partial(.gate, .float64, &samples, 5)[0..4].*);
}

test "NaN spreads unless it is skipped" {
    var samples = [_]f64{ std.math.nan(f64), 2, 4 };
    try std.testing.expect(std.math.isNan(partial(.extremes, .float64, &samples, 0)[0]));
    try expectEqual([6]f64{ 2, 2, 4, 2, 1, 2 }, partial(.moments_skipping_nan, .float64, &samples, 0)[0..6].*);
}

test "64-bit sums do not wrap" {
    var samples: [11]u64 = @splat(std.math.maxInt(u64));
    var cells: [6]u64 = @splat(0);
    summariseWide(.uint64, @ptrCast(&samples), 0, samples.len, @ptrCast(&cells));
    try expectEqual(11 * @as(u128, std.math.maxInt(u64)), (@as(u128, cells[3]) << 32) + cells[2]);
}

test "an instruction set needs the system to save its registers" {
    var features: cpu.Features = .{ .basic = 0xffff_ffff, .structured = 0xffff_ffff, .extended = 0xffff_ffff, .saved_state = 0xe7 };
    try expectEqual(.avx512, cpu.choose(features));
    features.saved_state = 0x07;
    try expectEqual(.avx2, cpu.choose(features));
    features.saved_state = 0x03;
    try expectEqual(.sse2, cpu.choose(features));
}

test "frames go to their planes and back" {
    for (1..4) |channels| for (0..40) |count| {
        var block = pattern(u32, 120);
        var planes: [150]u32 = @splat(0);
        var out: [120]u32 = @splat(0);
        frames.deinterleave(4, @ptrCast(&planes), 1, 50, @ptrCast(&block), 0, @intCast(count), @intCast(channels));
        for (0..count * channels) |index| try expectEqual(block[index], planes[1 + index % channels * 50 + index / channels]);
        frames.interleave(4, @ptrCast(&planes), 1, 50, @ptrCast(&out), 0, @intCast(count), @intCast(channels));
        try expectEqualSlices(u32, block[0 .. count * channels], out[0 .. count * channels]);
    };
}

test "staging counts and silences what is not finite" {
    var block = [_]f32{ 0.5, 9, std.math.inf(f32), 9, -0.75, 9, std.math.nan(f32), 9, 0.25 };
    var row: [30]f64 = @splat(0);
    loudness.stage(.float32, @ptrCast(&block), 0, 2, 5, &row, 0, 0);
    try expectEqual([6]f64{ 0.5, 0, -0.75, 0, 0.25, 0 }, row[loudness.samples..].*);
    try expectEqual([2]f64{ 0.75, 2 }, [2]f64{ row[loudness.sample_peak], row[loudness.invalid] });
}

test "with no poles, K-weighting is a second difference" {
    var work: [loudness.first_row + 60]f64 = @splat(0);
    var energies: [4]f64 = undefined;
    work[0] = 1;
    work[loudness.first_row + loudness.weight] = 2;
    work[loudness.first_row + loudness.samples] = 1;
    loudness.kWeight(&work, 30, 1, 0, 4, &energies, 0);
    try expectEqual([4]f64{ 2, 8, 2, 0 }, energies);
}

test "the true peak of an impulse is the filter's largest coefficient" {
    var work: [60]f64 = @splat(0);
    work[loudness.samples + 1] = 1;
    work[40..][0..loudness.taps].* = pattern(f64, loudness.taps);
    loudness.truePeak(&work, 0, 13, 40, 1, 59);
    try expectEqual(94, work[59]);
}

test "a leaf stays sorted through insertions and removals" {
    var values: [sorted.leaf]f32 = @splat(-1);
    var links: [sorted.first_branch + 129]u32 = @splat(0);
    var maxima: [1 + sorted.branch]f64 = @splat(0);
    var outcome: u32 = 0;
    links[1] = 1;
    links[links.len - 1] = 1;
    for ([_]f64{ 5, 1, 9, 5, 3, 1, 9 }, [_]i32{ 1, 1, 1, 1, 1, -1, -1 }) |sample, change| {
        maxima[0] = sample;
        outcome = sorted.descend(.float32, @ptrCast(&values), &links, &maxima, change);
    }
    try expectEqualSlices(f32, &.{ 3, 5, 5 }, values[0..links[sorted.first_branch]]);
    try expectEqual(2 * 3 + 1, outcome);
}

test "an exchange keeps a flat array sorted" {
    const inf = std.math.inf(f64);
    for (1..20) |count| for (0..count) |leaving| for (0..count + 1) |entering| {
        var cells: [sorted.first_sorted + 36]f64 = @splat(inf);
        for (cells[sorted.first_sorted..][0..count], 0..) |*cell, index| cell.* = @floatFromInt(2 * index + 1);
        cells[0..2].* = .{ @floatFromInt(2 * leaving + 1), @floatFromInt(2 * entering) };
        var expected = cells;
        expected[sorted.first_sorted + leaving] = cells[1];
        std.mem.sort(f64, expected[sorted.first_sorted..], {}, std.sort.asc(f64));
        sorted.exchange(&cells, @intCast(count));
        try expectEqualSlices(f64, &expected, &cells);
    };
}

test "a sieve counts every sample, and keeps no more than it has room for" {
    var samples = pattern(f32, 101);
    samples[0] = std.math.nan(f32);
    var cells = [_]f64{ 10, 19, 0, 0, 0, -1, -1, -1 };
    @import("sift.zig").sift(.float32, @ptrCast(&samples), 0, 101, &cells, 2);
    try expectEqualSlices(f64, &.{ 10, 19, 9, 1, 10, 10, 13, -1 }, &cells);
}

test "a block's parts add up to its exact sum, or say that they cannot" {
    const sumExactly = @import("exact.zig").sumExactly;
    var samples: [2100]f64 = undefined;
    for (&samples, 1..) |*sample, index| sample.* = 1 / @as(f64, @floatFromInt(index));
    samples[7] = std.math.nan(f64);
    var cells: [9]f64 = @splat(-1);
    for (1..70) |length| for ([_]usize{ length, 2030 + length }) |count| {
        var expected: f128 = 0;
        for (samples[0..@min(count, 2048)]) |sample| expected += if (sample == sample) sample else 0;
        sumExactly(.float64, @ptrCast(&samples), 0, @intCast(count), &cells);
        try expectEqual(expected, @as(f128, cells[1]) + cells[2] + cells[3]);
        try expectEqual(@as(f64, @floatFromInt(@min(count, 2048) - @intFromBool(count > 7))), cells[0]);
        try expectEqual(-1, cells[8]);
    };
    samples[0..3].* = .{ 1, 0x1p-60 + 0x1p-112, -1 };
    sumExactly(.float64, @ptrCast(&samples), 0, 3, &cells);
    try expectEqualSlices(f64, &.{ 3, 0, 0x1p-60, 0x1p-112 }, cells[0..4]);
    samples[3] = 1e-40;
    sumExactly(.float64, @ptrCast(&samples), 0, 5, &cells);
    try std.testing.expect(std.math.isNan(cells[1]));
}

test "an envelope matches a scalar loop, and keeps within its tiers" {
    inline for ([_]contract.DType{ .float64, .float32, .int32, .uint32, .int16, .uint8 }) |dtype| {
        const T = dtype.Element();
        const size = 1500;
        const first_slot = 700;
        const tiers_length = 186 + 22 + 2;
        var samples: [size]T = undefined;
        for (&samples, 0..) |*sample, slot| sample.* = std.math.lossyCast(T, slot / 6);
        for ([_]usize{ 1, 2, 7, 100, 499 }) |width| {
            var tiers: [tiers_length + 1]T = @splat(77);
            var request: envelope.Request = .{
                .samples_at = 0,
                .tiers_at = 0,
                .size = size,
                .skips_gaps = 0,
                .first_slot = first_slot,
                .length = size,
                .unsummarised = size,
                .start = 1e12,
                .from = 1e12,
                .to = 1e12 + size,
                .width = @floatFromInt(width),
                .min_bytes = 8,
                .max_bytes = 8,
            };
            var expected: [2][500]f64 = .{ @splat(1000), @splat(-1) };
            var found = expected;
            for (0..size) |index| {
                const sample = std.math.lossyCast(f64, samples[(first_slot + index) % size]);
                const column = index * width / size;
                expected[0][column] = @min(expected[0][column], sample);
                expected[1][column] = @max(expected[1][column], sample);
            }
            envelope.envelope(dtype, @ptrCast(&samples), @ptrCast(&tiers), @ptrCast(&request), &found[0], &found[1]);
            try expectEqual(expected, found);
            try expectEqual(77, tiers[tiers_length]);
        }
    }
}
