//! Minima and maxima in windows of one length. Each sample becomes a key, so that the lowest key wins whatever the
//! figure.
//!
//! The first loop widens each key to cover a vector's worth of samples. A window is then every `lanes`th key, so each
//! lane can go down the vectors by itself, with no transpose. The keys are cut into runs, and any window is the end of
//! one run, the start of the next (van Herk; Gil and Werman), and one more key for the samples that are left over.

const std = @import("std");
const counts = @import("totals/counts.zig");
const simd = @import("../simd.zig");
const vectors = @import("vectors.zig");
const Bits = vectors.Bits;
const Job = @import("job.zig").Job;
const Scratch = @import("scratch.zig").Scratch;
const Settings = @import("job.zig").Settings;
const Vector = vectors.Vector;
const lanes = vectors.lanes;

/// The fewest rows of a block, whose keys then stay in the first-level cache. It also has rows for a few windows.
const block_rows = 1024;
const block_windows = 3;

/// Loops go on to a whole vector, and read a vector further on, so a plane of keys has cells to spare.
const spare_cells = 3 * lanes;

/// Floats are their own keys. A CPU finds the lower of two in one step, but it cannot order a gap, or -0 and 0.
const FloatKeys = struct {
    const loser: Bits = @bitCast(vectors.all(vectors.infinity));

    /// Flipping the sign turns the order around.
    flip: Bits,

    inline fn init(settings: *const Settings) FloatKeys {
        return .{ .flip = @splat(if (settings.figure == .max) std.math.minInt(i64) else 0) };
    }

    inline fn refuses(samples: Vector) vectors.Mask {
        return (samples == vectors.all(0)) | (samples != samples);
    }

    inline fn keysOf(self: FloatKeys, samples: Vector) Bits {
        return @as(Bits, @bitCast(samples)) ^ self.flip;
    }

    inline fn lower(first: Bits, second: Bits) Bits {
        return @bitCast(simd.lower(@as(Vector, @bitCast(first)), @as(Vector, @bitCast(second))));
    }

    inline fn samplesOf(self: FloatKeys, keys: Bits) Vector {
        return @bitCast(keys ^ self.flip);
    }
};

/// Integers order any samples. Only AVX-512 finds the lower of two in one step.
const IntegerKeys = struct {
    /// Both are the keys of a NaN.
    const winner: Bits = @splat(std.math.minInt(i64));
    const loser: Bits = @splat(std.math.maxInt(i64));

    /// Flipping every bit turns the order around.
    flip: Bits,
    gap: Bits,

    inline fn init(settings: *const Settings) IntegerKeys {
        const flip: Bits = @splat(if (settings.figure == .max) -1 else 0);
        return .{ .flip = flip, .gap = if (settings.skips_gaps) loser else winner };
    }

    inline fn refuses(_: Vector) vectors.Mask {
        return @splat(false);
    }

    inline fn keysOf(self: IntegerKeys, samples: Vector) Bits {
        return @select(i64, samples == samples, vectors.sortable(lanes, @bitCast(samples)) ^ self.flip, self.gap);
    }

    inline fn lower(first: Bits, second: Bits) Bits {
        return @min(first, second);
    }

    inline fn samplesOf(self: IntegerKeys, keys: Bits) Vector {
        const samples: Vector = @bitCast(vectors.sortable(lanes, keys ^ self.flip));
        return vectors.where(samples == samples, samples, vectors.nan);
    }
};

pub inline fn need(samples: usize) usize {
    return @max(2 * Scratch.cellsFor(i64, samples + spare_cells), counts.need(samples));
}

pub noinline fn write(job: Job) void {
    const rows = @max(block_rows, block_windows * job.window);
    var done: usize = 0;
    while (done < job.out.len and tryWriteBlock(FloatKeys, job.part(done, rows))) done += rows;
    if (done >= job.out.len) return;
    // Where there is one gap or zero, more are likely to follow.
    const rest = job.after(done);
    while (done < job.out.len) : (done += rows) _ = tryWriteBlock(IntegerKeys, job.part(done, rows));
    if (job.settings.skips_gaps and job.settings.min_count > 1) counts.blankSparse(rest);
}

/// Says whether it has done the job, which it has unless the keys refuse a sample.
noinline fn tryWriteBlock(comptime Keys: type, job: Job) bool {
    const window = job.window;
    const samples = job.xs;
    const out = job.out;
    const kind: Keys = .init(job.settings);
    var scratch = job.scratch;
    const plane = scratch.take(i64, samples.len + spare_cells);
    const suffixes = scratch.take(i64, plane.len);

    // Each key comes to cover the samples that end with its own: 2, then 4, and so on, but no more than a window.
    var earlier: [std.math.log2(lanes)]Bits = @splat(Keys.loser);
    var refused: vectors.Mask = @splat(false);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const values = vectors.loadPadded(samples, at, 1);
        var lowest = kind.keysOf(values);
        inline for (&earlier, 0..) |*before, level| {
            const shifted = std.simd.mergeShift(before.*, lowest, lanes - (1 << level));
            before.* = lowest;
            if (window >= 2 << level) lowest = Keys.lower(lowest, shifted);
        }
        store(plane, at, lowest);
        refused |= Keys.refuses(values);
        vectors.prefetch(samples, at);
    }
    if (vectors.any(refused)) return false;

    // Key k of these covers the samples from k on.
    const covered = @min(lanes, std.math.floorPowerOfTwo(usize, window));
    const keys = plane[covered - 1 ..];
    const run_length = @max(lanes, (window - 1) / lanes * lanes);
    var run: usize = 0;
    while (run < out.len) : (run += run_length) {
        var suffix = Keys.loser;
        var offset = run_length;
        while (offset > 0) {
            simd.keepRolled(&offset);
            offset -= lanes;
            suffix = Keys.lower(suffix, load(keys, run + offset));
            store(suffixes, offset, suffix);
        }
        var prefix = Keys.loser;
        while (offset < @min(run_length, out.len - run)) : (offset += lanes) {
            const row = run + offset;
            const ends = Keys.lower(load(suffixes, offset), load(keys, row + window - covered));
            vectors.storeClipped(out, row, kind.samplesOf(Keys.lower(ends, prefix)));
            prefix = Keys.lower(prefix, load(keys, row + run_length));
            vectors.prefetch(out, row);
        }
    }
    return true;
}

inline fn load(keys: []const i64, at: usize) Bits {
    return keys[at..][0..lanes].*;
}

inline fn store(keys: []i64, at: usize, values: Bits) void {
    keys[at..][0..lanes].* = values;
}
