//! Runs an accumulator over samples, giving one partial per block.

const std = @import("std");
const accumulators = @import("accumulators.zig");
const contract = @import("contract.zig");
const pairs = @import("pairs.zig");
const simd = @import("simd.zig");
const lanes = simd.lanes;

/// Writes a partial for each `block` samples, from `cells[at]` on. `cells[0]` holds the threshold, or for
/// pairs how many slots lie between an x and its y.
pub fn summarise(
    statistic: contract.Statistic,
    dtype: contract.DType,
    storage: contract.Bytes,
    slot: u32,
    count: u32,
    block: u32,
    cells: [*]f64,
    at: u32,
) callconv(.c) void {
    switch (dtype) {
        .int64, .uint64 => {},
        inline else => |known| {
            const T = known.Element();
            const samples = contract.elements(T, storage)[slot..][0..count];
            switch (statistic) {
                .pairs, .pairs_skipping_nan => if (T == f64) eachBlockOfPairs(samples, block, statistic != .pairs, cells, at),
                inline else => |wanted| {
                    const floats_only = comptime (wanted == .gate or skipsNan(wanted));
                    if (floats_only and @typeInfo(T) != .float) return;
                    @call(.never_inline, eachBlock, .{ wanted, T, samples, block, cells[0], cells + at });
                },
            }
        },
    }
}

fn skipsNan(statistic: contract.Statistic) bool {
    return switch (statistic) {
        .squares_skipping_nan, .moments_skipping_nan => true,
        else => false,
    };
}

fn Accumulator(comptime statistic: contract.Statistic) type {
    return switch (statistic) {
        .sum => accumulators.Total(false),
        .squares, .squares_skipping_nan => accumulators.Squares,
        .moments, .moments_skipping_nan => accumulators.Moments,
        .above => accumulators.Above,
        .extremes => accumulators.Extremes,
        .gate => accumulators.Gate,
        .pairs, .pairs_skipping_nan => unreachable,
    };
}

fn eachBlock(comptime statistic: contract.Statistic, comptime T: type, samples: []const T, block: usize, threshold: f64, partials: [*]f64) void {
    const A = Accumulator(statistic);
    var rest = samples;
    var partial = partials;
    while (rest.len > 0) : (partial += A.width) {
        const run = rest[0..@min(block, rest.len)];
        const reference = if (A == accumulators.Moments) firstNumber(T, run) else threshold;
        accumulate(A, comptime skipsNan(statistic), T, run, reference, partial);
        rest = rest[run.len..];
    }
}

fn eachBlockOfPairs(xs: []const f64, block: usize, skips_nan: bool, cells: [*]f64, at: usize) void {
    const distance: usize = @intFromFloat(cells[0]);
    var rest = xs;
    var partial = cells + at;
    while (rest.len > 0) : (partial += pairs.width) {
        const run = rest[0..@min(block, rest.len)];
        pairs.summarise(run, run.ptr + distance, skips_nan, partial);
        rest = rest[run.len..];
    }
}

inline fn firstNumber(comptime T: type, samples: []const T) f64 {
    if (@typeInfo(T) != .float) return @floatFromInt(samples[0]);
    for (samples) |sample| if (sample == sample) return sample;
    return 0;
}

inline fn accumulate(comptime A: type, comptime skip_nan: bool, comptime T: type, samples: []const T, reference: f64, partial: [*]f64) void {
    // Independent chains hide the latency of each addition, and shorten its run of roundings.
    var chains: [A.chains]A = @splat(.{});
    var numbers: simd.Counts = @splat(0);
    const every: simd.Mask = @splat(true);
    const references = simd.all(reference);

    var rest = samples;
    if (A == accumulators.Above and T == f32) rest = accumulators.Above.addFloat32(&chains, rest, reference);
    while (rest.len >= A.chains * lanes) : (rest = rest[A.chains * lanes ..]) {
        inline for (&chains, 0..) |*chain, index| {
            feed(skip_nan, chain, &numbers, simd.load(T, rest.ptr + index * lanes), every, references);
        }
    }
    comptime var half = A.chains / 2;
    inline while (half >= 1) : (half /= 2) {
        inline for (0..half) |index| chains[index].merge(chains[index + half]);
    }
    while (rest.len >= lanes) : (rest = rest[lanes..]) {
        simd.keepRolled(&rest.len);
        feed(skip_nan, &chains[0], &numbers, simd.load(T, rest.ptr), every, references);
    }
    if (rest.len > 0) {
        var last: @Vector(lanes, T) = undefined;
        inline for (0..lanes) |lane| last[lane] = rest[@min(lane, rest.len - 1)];
        const present = std.simd.iota(i64, lanes) < @as(simd.Counts, @splat(@intCast(rest.len)));
        feed(skip_nan, &chains[0], &numbers, simd.widen(T, last), present, references);
    }
    const count: f64 = if (skip_nan) simd.total(numbers) else @floatFromInt(@as(u32, @intCast(samples.len)));
    chains[0].finish(samples, count, reference, partial);
}

inline fn feed(comptime skip_nan: bool, chain: anytype, numbers: *simd.Counts, values: simd.Floats, present: simd.Mask, references: simd.Floats) void {
    const mask = if (skip_nan) present & (values == values) else present;
    if (skip_nan) numbers.* = simd.tally(numbers.*, mask);
    chain.add(values, mask, references);
}
