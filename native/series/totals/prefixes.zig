//! Sums and means for any windows, and for samples that are far apart in size. The samples are cut on a coarse grid, a
//! fine one and, if they have digits below that, a third. A window's parts are differences of prefixes.
//!
//! Digits below the third grid are let go. Each sample that loses some is off by less than its unit, so the exact sum
//! lies between two bounds. If both round to the same result, that is the exact one. The other rows are unsettled, and
//! go to the accumulator.

const std = @import("std");
const counts = @import("counts.zig");
const grids = @import("grids.zig");
const infinities = @import("infinities.zig");
const planes = @import("plane.zig");
const surveys = @import("../survey.zig");
const vectors = @import("../vectors.zig");
const Accumulator = @import("accumulator.zig").Accumulator;
const Grid = grids.Grid;
const Job = @import("../job.zig").Job;
const Plane = planes.Plane;
const Scratch = @import("../scratch.zig").Scratch;
const Total = grids.Total;
const Vector = vectors.Vector;
const all = vectors.all;
const lanes = vectors.lanes;

/// A bit for each row of a vector, which is set if that row is unsettled.
const Marks = @Int(.unsigned, lanes);

/// The accumulator takes about as long over one row as the grids do over so many samples, twice.
const samples_per_unsettled_row = 8;
/// Fewer rows are not worth halving.
const fewest_to_halve = 4 * lanes;
/// Below this size, the correction of a mean can underflow.
const tiny_mean = 0x1p-960;

/// The prefixes of a job's samples.
const Prefixes = struct {
    highs: []const f64,
    lows: []const f64,
    /// Of the samples that are present, unless all are.
    counts: ?[]const f64,
    /// Unless the first two grids hold every digit.
    thirds: ?Thirds,
};

const Thirds = struct {
    grid: grids.ThirdGrid,
    parts: []const f64,
    /// Of the bounds on what the samples have lost, unless none can have lost anything.
    losses: ?[]const f64,
};

/// The scratch for a job of so many samples: five planes, and a mark for each row. Rows never outnumber samples.
pub inline fn need(samples: usize) usize {
    return 5 * Plane.need(samples) + Scratch.cellsFor(Marks, samples / lanes + 1);
}

pub noinline fn write(job: Job, total: Total, accumulator: *Accumulator) void {
    var scratch = job.scratch;
    const rows = job.out.len;
    const marks = scratch.take(Marks, vectors.wholeVectors(rows) / lanes);
    const found = surveys.surveyFinite(job.xs);
    const prefixes = prefixesOf(job.xs, found, &scratch);
    const unsettled = if (prefixes) |known| round(job, total, known, marks) else rows;
    if (unsettled * samples_per_unsettled_row > job.xs.len and rows >= fewest_to_halve) {
        // One large sample makes the grids too coarse for all the others. The half without it gets finer ones.
        write(job.part(0, rows / 2), total, accumulator);
        return write(job.after(rows / 2), total, accumulator);
    }
    for (if (unsettled > 0) marks else marks[0..0], 0..) |marked, index| {
        var left = if (prefixes == null) std.math.maxInt(Marks) else marked;
        while (left != 0) : (left &= left - 1) {
            const row = index * lanes + @ctz(left);
            if (row < rows) job.out[row] = accumulator.figureOf(job, row, total);
        }
    }
    if (found.has_infinity) infinities.addTo(job);
}

/// `null` if there is no grid for the samples, since they are too large.
noinline fn prefixesOf(samples: []const f64, found: surveys.Findings, scratch: *Scratch) ?Prefixes {
    const largest_sum = found.largest * vectors.float(samples.len);
    if (largest_sum >= grids.largest_sum or samples.len >= grids.largest_count) return null;
    const coarse: Grid = .holding(largest_sum);
    const fine = coarse.forLowParts(samples.len);
    var highs: Plane = .take(scratch, samples.len);
    var lows: Plane = .take(scratch, samples.len);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const parts = coarse.cut(finiteAt(samples, at));
        highs.add(at, parts.high);
        lows.add(at, fine.cut(parts.low).high);
    }
    return .{
        .highs = highs.prefixes(),
        .lows = lows.prefixes(),
        .counts = if (found.has_gap) counts.prefixesOf(samples, scratch) else null,
        .thirds = if (fine.holdsDigitsOf(found.smallest)) null else thirdsOf(samples, found, coarse, fine, scratch),
    };
}

inline fn finiteAt(samples: []const f64, at: usize) Vector {
    return vectors.finiteOrZero(vectors.loadPadded(samples, at, 0));
}

inline fn thirdsOf(samples: []const f64, found: surveys.Findings, coarse: Grid, fine: Grid, scratch: *Scratch) Thirds {
    const third: grids.ThirdGrid = .below(fine, samples.len);
    const may_lose = !third.grid.holdsDigitsOf(found.smallest);
    const bound = all(third.grid.unit());
    var parts: Plane = .take(scratch, samples.len);
    var losses: Plane = .take(scratch, samples.len);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const rest = third.grid.cut(fine.cut(coarse.cut(finiteAt(samples, at)).low).low);
        parts.add(at, rest.high);
        if (may_lose) losses.add(at, vectors.where(rest.low != all(0), bound, 0));
    }
    return .{ .grid = third, .parts = parts.prefixes(), .losses = if (may_lose) losses.prefixes() else null };
}

/// Writes the results, marks those that are unsettled, and gives their number.
inline fn round(job: Job, total: Total, prefixes: Prefixes, marks: []Marks) usize {
    if (job.hasBounds()) return roundIn(planes.BoundedWindows, job, total, prefixes, marks);
    return roundIn(planes.EqualWindows, job, total, prefixes, marks);
}

noinline fn roundIn(comptime Windows: type, job: Job, total: Total, prefixes: Prefixes, noalias marks: []Marks) usize {
    const settings = job.settings.*;
    const out = job.out;
    const known = prefixes;
    var unsettled: usize = 0;
    for (marks, 0..) |*marked, index| {
        const row = index * lanes;
        const windows: Windows = .at(job, row);
        const count = if (known.counts) |present| windows.totalsOf(present) else windows.lengths();
        const parts: grids.Parts = .{ .high = windows.totalsOf(known.highs), .low = windows.totalsOf(known.lows) };
        const rounding: Rounding = if (known.thirds) |thirds|
            .withThirds(thirds, windows, total, parts, count)
        else
            .of(total, parts, count);
        const has_result = count >= settings.needed(windows.lengths());
        const is_unsettled: Marks = @bitCast(rounding.is_unsettled & has_result);
        vectors.storeClipped(out, row, vectors.where(has_result, rounding.result, vectors.nan));
        // The first of these asks for the samples of the next segment.
        vectors.prefetch(job.xs, (job.xs.len -| vectors.prefetch_distance) + row);
        vectors.prefetch(out, row);
        marked.* = is_unsettled;
        unsettled += @popCount(is_unsettled);
    }
    return unsettled;
}

const Rounding = struct {
    result: Vector,
    is_unsettled: vectors.Mask,

    inline fn of(total: Total, parts: grids.Parts, count: Vector) Rounding {
        if (total == .sum) return .{ .result = parts.sum(), .is_unsettled = @splat(false) };
        const mean = parts.mean(count);
        return .{ .result = mean, .is_unsettled = (@abs(mean) < all(tiny_mean)) & (parts.sumError() != all(0)) };
    }

    inline fn withThirds(thirds: Thirds, windows: anytype, total: Total, parts: grids.Parts, count: Vector) Rounding {
        const third = windows.totalsOf(thirds.parts);
        const loss = if (thirds.losses) |losses| windows.totalsOf(losses) else all(0);
        const least = thirds.grid.fold(parts, third - loss);
        const lower: Rounding = .of(total, least, count);
        if (vectors.every(loss == all(0))) return lower;
        const most = thirds.grid.fold(parts, third + loss);
        if (vectors.every((most.high == least.high) & (most.low == least.low))) return lower;
        const upper: Rounding = .of(total, most, count);
        const differ = @as(vectors.Bits, @bitCast(lower.result)) != @as(vectors.Bits, @bitCast(upper.result));
        return .{ .result = lower.result, .is_unsettled = lower.is_unsettled | upper.is_unsettled | differ };
    }
};
