//! The scan of chunked.zig for a plain spread over a long window, where it has three transposes and little else to do.
//! Here they stay in registers, between the steps of the scans, which takes a quarter off the time ("variance" benchmarks).
//! The loops are unrolled for that, and so are too large to give to every statistic.

const std = @import("std");
const simd = @import("../simd.zig");
const squares = @import("square.zig");
const statistics = @import("statistics.zig");
const surveys = @import("survey.zig");
const Job = @import("job.zig").Job;
const cellsFor = @import("job.zig").cellsFor;
const float = @import("job.zig").float;
const prefetchResult = @import("job.zig").prefetchResult;
const prefetchSoon = @import("job.zig").prefetchSoon;
const Middles = @import("middles.zig").Middles;
const longest_chunk = @import("job.zig").longest_chunk;
const chunkOf = @import("middles.zig").chunkOf;
const all = statistics.all;

const lanes = simd.row_lanes;
const Row = simd.Row;
const Sample = statistics.Sample(Row);

/// A chunk for each lane, one after the other.
const Chunks = struct {
    xs: [*]const f64,
    ys: [*]const f64,
    length: usize,

    /// As `Settings.copy`.
    inline fn copy(self: Chunks) Chunks {
        return self.after(0);
    }

    inline fn after(self: Chunks, count: usize) Chunks {
        return .{ .xs = self.xs + count, .ys = self.ys + count, .length = self.length };
    }

    inline fn firsts(self: Chunks) Sample {
        var sample: Sample = .{ .x = undefined, .y = undefined };
        inline for (0..lanes) |lane| {
            sample.x[lane] = self.xs[lane * self.length];
            sample.y[lane] = self.ys[lane * self.length];
        }
        return sample;
    }

    inline fn square(self: Chunks, comptime has_pairs: bool, row: usize) [lanes]Sample {
        const xs = squares.load(self.xs + row, self.length);
        const ys = if (has_pairs) squares.load(self.ys + row, self.length) else xs;
        var samples: [lanes]Sample = undefined;
        inline for (&samples, xs, ys) |*sample, x, y| sample.* = .{ .x = x, .y = y };
        return samples;
    }
};

pub inline fn need(comptime S: type, held: usize) usize {
    return 2 * cellsFor([S.varying]Row, longest_chunk + 1) + Middles(S).need(held);
}

/// As the scan of chunked.zig, for a window of more than one chunk.
pub noinline fn scan(comptime S: type, given: Job, settings: statistics.Settings) usize {
    var job = given;
    const window = job.window;
    const chunk = chunkOf(window);
    const whole_chunks = window / chunk - 1;
    const left_over = window % chunk;
    if (!surveys.hasOrdinaryEnds(&given, S.has_pairs, chunk)) return 0;
    const prefixes = job.take([S.varying]Row, longest_chunk + 1);
    const unwanted = job.take([S.varying]Row, longest_chunk + 1);
    var middles: Middles(S) = .init(&job, whole_chunks);

    var older: Chunks = .{ .xs = job.xs.ptr, .ys = job.ys, .length = chunk };
    var taken: usize = 0;
    while (taken < whole_chunks) : (taken += lanes) {
        const middle = older.after(left_over + (taken + 1) * chunk);
        middles.push(scanPrefixes(S, middle, middle.firsts(), chunk, prefixes), @min(lanes, whole_chunks - taken));
    }
    var done: usize = 0;
    while (done < job.out.len) : (done += lanes * chunk) {
        // With one reference for the whole window, its parts simply add up.
        const newer = older.after(window);
        var reference = older.after(window - 1).firsts();
        const total = scanPrefixes(S, newer, reference, chunk, prefixes);
        if (!surveys.areOrdinary(job, S.sizeOf(Row, total), window + done, chunk)) return done;
        const middle = middles.next(total);
        const are_far = S.areFar(Row, middle, reference);
        if (@reduce(.Or, are_far)) {
            // Lanes beyond the samples hold anything, and must not change the results of the others.
            const mean = S.meanOf(Row, middle);
            reference.x = @select(f64, are_far, mean.x, reference.x);
            reference.y = @select(f64, are_far, mean.y, reference.y);
            _ = scanPrefixes(S, newer, reference, chunk, prefixes);
        }
        const body = S.join(Row, scanPrefixes(S, older.after(chunk), reference, left_over, unwanted), middle);
        scanSuffixes(S, older, reference, body, prefixes, job.out.ptr + done, window, settings);
        older = older.after(lanes * chunk);
    }
    return job.out.len;
}

/// Writes the states of the first 0, 1, … `count` samples, and gives the last. It reads that back, since states that
/// are returned would take the caller's frame past 4 kB: see docs/architecture.md.
inline fn scanPrefixes(comptime S: type, chunks: Chunks, reference: Sample, count: usize, prefixes: [*]align(8) [S.varying]Row) [S.width]Row {
    writePrefixes(S, chunks, reference, count, prefixes);
    var state = S.begin(Row, reference);
    state[0..S.varying].* = prefixes[count];
    state[S.width - 1] = all(Row, float(count));
    return state;
}

noinline fn writePrefixes(comptime S: type, given: Chunks, reference: Sample, count: usize, prefixes: [*]align(8) [S.varying]Row) void {
    @setEvalBranchQuota(100_000);
    const chunks = given.copy();
    var state = S.begin(Row, reference);
    prefixes[0] = state[0..S.varying].*;
    var row: usize = 0;
    while (row < count) : (row += lanes) {
        inline for (chunks.square(S.has_pairs, row), 0..) |sample, index| {
            prefetchSoon(chunks.xs + (row + index) * lanes);
            if (S.has_pairs) prefetchSoon(chunks.ys + (row + index) * lanes);
            S.add(Row, &state, sample, undefined);
            inline for (0..S.varying) |cell| prefixes[row + index + 1][cell] = state[cell];
        }
    }
}

/// Writes the results of the windows that start in these chunks. The last go first, since what they write beyond their
/// lane is not wanted.
noinline fn scanSuffixes(comptime S: type, given: Chunks, reference: Sample, body: [S.width]Row, prefixes: [*]align(8) const [S.varying]Row, out: [*]f64, window: usize, asked: statistics.Settings) void {
    @setEvalBranchQuota(100_000);
    const chunks = given.copy();
    const settings = asked.copy();
    var suffix = body;
    var row = std.mem.alignForward(usize, chunks.length, lanes);
    while (row > 0) {
        row -= lanes;
        var samples = chunks.square(S.has_pairs, row);
        if (row + lanes > chunks.length) inline for (samples[1..], 1..) |*sample, index| {
            if (row + index >= chunks.length) sample.* = reference;
        };
        var results: squares.Square = undefined;
        inline for (1..lanes + 1) |back| {
            const index = lanes - back;
            prefetchResult(out + (row + index) * lanes);
            S.add(Row, &suffix, samples[index], settings);
            var state = suffix;
            inline for (state[0..S.varying], prefixes[row + index]) |*cell, prefix| cell.* += prefix;
            results[index] = S.finish(Row, state, all(Row, float(window)), settings);
        }
        squares.store(results, out + row, chunks.length);
    }
}
