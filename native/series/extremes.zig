//! Minima and maxima in windows of one length. Each sample becomes an integer key, so that the lowest key wins whatever
//! the figure, and gaps and -0 need no other way. A few short loops then widen what each key covers: at first its own
//! sample, and at the end over half a window. Two keys that overlap give the result.

const std = @import("std");
const counts = @import("totals/counts.zig");
const vectors = @import("vectors.zig");
const Bits = vectors.Bits;
const Job = @import("job.zig").Job;
const Scratch = @import("scratch.zig").Scratch;
const lanes = vectors.lanes;

/// The fewest rows of a block, whose keys then stay in the first-level cache. It also has rows for a few windows.
const block_rows = 1024;
const block_windows = 3;
/// From this window on, `widenByVectors` is quicker than doubling all the way.
const long_window = 8 * lanes;

/// Both are the keys of a NaN.
const winner = std.math.minInt(i64);
const loser = std.math.maxInt(i64);

/// Loops go on to a whole vector, and read a vector further on, so a plane of keys has cells to spare.
const spare_cells = 3 * lanes;

pub inline fn need(samples: usize) usize {
    return @max(2 * Scratch.cellsFor(i64, samples + spare_cells), counts.need(samples));
}

pub noinline fn write(job: Job) void {
    const rows = @max(block_rows, block_windows * job.window);
    var done: usize = 0;
    while (done < job.out.len) : (done += rows) writeBlock(job.part(done, rows));
    if (job.settings.skips_gaps and job.settings.min_count > 1) counts.blankSparse(job);
}

noinline fn writeBlock(job: Job) void {
    const window = job.window;
    const samples = job.xs;
    const out = job.out;
    var scratch = job.scratch;
    const keys = scratch.take(i64, samples.len + spare_cells);
    // Flipping every bit turns the order around.
    const flip: Bits = @splat(if (job.settings.figure == .max) -1 else 0);
    const gap_key: Bits = @splat(if (job.settings.skips_gaps) loser else winner);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const values = vectors.loadPadded(samples, at, 0);
        store(keys, at, @select(i64, values == values, vectors.sortable(lanes, @bitCast(values)) ^ flip, gap_key));
    }

    var covered: usize = 1;
    const doubles_up_to = if (window < long_window) (window + 1) / 2 else lanes;
    while (covered < doubles_up_to) : (covered *= 2) double(keys, samples.len + 1 - 2 * covered, covered);
    if (window >= long_window) {
        covered = window / lanes * lanes;
        widenByVectors(keys, samples.len + 1 - covered, covered, scratch.take(i64, keys.len));
    }

    at = 0;
    while (at < out.len) : (at += lanes) {
        const lowest = @min(load(keys, at), load(keys, at + window - covered));
        const results: vectors.Vector = @bitCast(vectors.sortable(lanes, lowest ^ flip));
        vectors.storeClipped(out, at, vectors.where(results == results, results, vectors.nan));
    }
}

/// Makes each of the first `count` keys cover twice as many samples.
inline fn double(keys: []i64, count: usize, covered: usize) void {
    var at: usize = 0;
    while (at < count) : (at += lanes) store(keys, at, @min(load(keys, at), load(keys, at + covered)));
}

/// Makes each of the first `count` keys, which cover `lanes` samples, cover `span` of them. That is every `lanes`th
/// key, so each lane can go down the vectors by itself. They are cut into runs of a span, and any span is then the end
/// of one run and the start of the next (van Herk; Gil and Werman).
inline fn widenByVectors(keys: []i64, count: usize, span: usize, suffixes: []i64) void {
    var run: usize = 0;
    while (run < count) : (run += span) {
        var suffix: Bits = @splat(loser);
        var offset = span;
        while (offset > 0) {
            offset -= lanes;
            suffix = @min(suffix, load(keys, run + offset));
            store(suffixes, offset, suffix);
        }
        var prefix: Bits = @splat(loser);
        while (offset < @min(span, count - run)) : (offset += lanes) {
            store(keys, run + offset, @min(load(suffixes, offset), prefix));
            prefix = @min(prefix, load(keys, run + span + offset));
        }
    }
}

inline fn load(keys: []const i64, at: usize) Bits {
    return keys[at..][0..lanes].*;
}

inline fn store(keys: []i64, at: usize, values: Bits) void {
    keys[at..][0..lanes].* = values;
}
