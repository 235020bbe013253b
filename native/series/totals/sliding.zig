//! The quickest way to sums and means, for windows of one length and samples of like size. The total follows what
//! arrives, less what leaves. One loop for all that would be a long chain, of which a CPU can overlap little, so each
//! block goes through three short loops, and stays in the first-level cache between them.
//!
//! A sample is odd if it is a gap or an infinity. Near those, a slower form of the loops takes them as 0, and keeps a
//! count of the samples that are present.

const simd = @import("../../simd.zig");
const grids = @import("grids.zig");
const infinities = @import("infinities.zig");
const surveys = @import("../survey.zig");
const vectors = @import("../vectors.zig");
const Grid = grids.Grid;
const Job = @import("../job.zig").Job;
const Parts = grids.Parts;
const Scratch = @import("../scratch.zig").Scratch;
const Vector = vectors.Vector;
const all = vectors.all;
const float = vectors.float;
const lanes = vectors.lanes;

const block_rows = 256;
/// The grid is chosen from the first samples, and leaves room for later ones that are so many times as large.
const headroom = 4;
const surveyed_rows = 64;
/// Smaller samples get the grid of these, and so do not fit it. Then no step of a division can underflow.
const smallest_peak = 0x1p-700;

/// For each vector of a block's rows: first their steps, and then their totals.
const Block = []align(8) Parts;

pub const need = Scratch.cellsFor(Parts, block_rows / lanes) + Scratch.cellsFor(Vector, block_rows / lanes);

/// The sizes of the samples whose sums are exact on a grid.
const Limits = struct {
    largest: f64,
    /// The last digit of a sample must still be in a sum of low parts, each of up to half a unit.
    smallest: f64,

    inline fn admit(self: Limits, range: surveys.Range) bool {
        return vectors.every((range.largest <= all(self.largest)) & (range.smallest >= all(self.smallest)));
    }
};

/// The totals of the newest windows, and what takes them a block further.
const Slider = struct {
    total: grids.Total,
    window: usize,
    needed: Vector,
    grid: Grid,
    limits: Limits,
    divisor: grids.Divisor,
    room: Block,
    room_for_counts: []align(8) Vector,
    highs: vectors.RunningTotal,
    lows: vectors.RunningTotal,
    /// It is only kept up while the window may hold an odd sample.
    counts: vectors.RunningTotal,
    /// So many of the newest samples are known not to be odd.
    plain_samples: usize,
    has_seen_odd: bool,

    /// Writes a whole number of vectors of rows, unless a sample does not fit. Says whether it has.
    inline fn slide(self: *Slider, arriving: []const f64, leaving: []const f64, out: []f64) bool {
        if (self.plain_samples >= self.window) {
            if (self.slidePlain(arriving, leaving, out)) return true;
            self.counts = .from(float(self.window));
        }
        return self.slideNearOdd(arriving, leaving, out);
    }

    noinline fn slidePlain(self: *Slider, arriving: []const f64, leaving: []const f64, out: []f64) bool {
        const block = self.room[0..@divExact(out.len, lanes)];
        if (!self.addUp(block, writeSteps(false, block, arriving, leaving, self.grid))) return false;
        if (self.total == .sum) writeSums(out, block) else writeMeans(out, block, self.divisor);
        return true;
    }

    noinline fn slideNearOdd(self: *Slider, arriving: []const f64, leaving: []const f64, out: []f64) bool {
        const block = self.room[0..@divExact(out.len, lanes)];
        const counts = self.room_for_counts[0..block.len];
        if (!self.addUp(block, writeSteps(true, block, arriving, leaving, self.grid))) return false;
        var running = self.counts;
        var are_plain: vectors.Mask = @splat(true);
        for (counts, 0..) |*count, index| {
            const new = vectors.load(arriving, index * lanes);
            const old = vectors.load(leaving, index * lanes);
            count.* = running.add(vectors.ones(Vector, new == new) - vectors.ones(Vector, old == old));
            are_plain &= vectors.areFinite(new);
        }
        self.counts = running;
        self.plain_samples = if (vectors.every(are_plain)) self.plain_samples + out.len else 0;
        self.has_seen_odd = true;
        const total = self.total;
        const needed = self.needed;
        for (block, counts, 0..) |parts, count, index| {
            vectors.store(out, index * lanes, figureOf(total, parts, count, needed));
            vectors.prefetch(out, index * lanes);
        }
        return true;
    }

    /// Turns steps into totals, if the samples that arrive have a range that fits. Says whether it has.
    inline fn addUp(self: *Slider, block: Block, range: surveys.Range) bool {
        if (!self.limits.admit(range)) return false;
        var highs = self.highs;
        var lows = self.lows;
        for (block) |*parts| parts.* = .{ .high = highs.add(parts.high), .low = lows.add(parts.low) };
        // The range ignores a gap, but the totals do not.
        if (vectors.any(highs.totals != highs.totals)) return false;
        self.highs = highs;
        self.lows = lows;
        return true;
    }
};

/// Gives the number of rows that it has written, since it stops at a block with a sample that does not fit.
pub noinline fn write(job: Job, total: grids.Total) usize {
    const window = job.window;
    const found = surveys.surveyFinite(job.xs[0..@min(job.xs.len, window + surveyed_rows)]);
    const peak = if (found.largest > smallest_peak) headroom * found.largest else smallest_peak;
    if (window >= grids.largest_count or peak * float(window) >= grids.largest_sum) return 0;
    const grid: Grid = .holding(peak * float(window));
    const limits: Limits = .{ .largest = peak, .smallest = grid.unit() * float(window + 2 * lanes) };
    if (found.smallest < limits.smallest) return 0;

    var scratch = job.scratch;
    const first = sumOf(job.xs[0..window], grid);
    const starts_odd = found.has_gap or found.has_infinity;
    var slider: Slider = .{
        .total = total,
        .window = window,
        .needed = job.settings.needed(all(float(window))),
        .grid = grid,
        .limits = limits,
        .divisor = .of(all(float(window))),
        .room = scratch.take(Parts, block_rows / lanes),
        .room_for_counts = scratch.take(Vector, block_rows / lanes),
        .highs = .from(first.parts.high[0]),
        .lows = .from(first.parts.low[0]),
        .counts = .from(first.count),
        .plain_samples = if (starts_odd) 0 else window,
        .has_seen_odd = starts_odd,
    };
    job.out[0] = figureOf(total, first.parts, all(first.count), slider.needed)[0];
    const written = 1 + slideOver(&slider, job.xs[window..], job.xs[0 .. job.xs.len - window], job.out[1..]);
    if (slider.has_seen_odd) infinities.addTo(job.part(0, written));
    return written;
}

/// Gives the number of rows that it has written.
inline fn slideOver(slider: *Slider, arriving: []const f64, leaving: []const f64, out: []f64) usize {
    var done: usize = 0;
    while (done + lanes <= out.len) {
        const rows = @min(block_rows, (out.len - done) / lanes * lanes);
        if (!slider.slide(arriving[done..], leaving[done..], out[done..][0..rows])) return done;
        done += rows;
    }
    // The last rows go through padded copies, so that the loops need not look for the end.
    const last_arriving: [lanes]f64 = vectors.loadPadded(arriving, done, 0);
    const last_leaving: [lanes]f64 = vectors.loadPadded(leaving, done, 0);
    var last_out: [lanes]f64 = undefined;
    if (!slider.slide(&last_arriving, &last_leaving, &last_out)) return done;
    vectors.storeClipped(out, done, last_out);
    return out.len;
}

/// The parts are the same in every lane. The count is that of the samples present.
inline fn sumOf(samples: []const f64, grid: Grid) struct { parts: Parts, count: f64 } {
    var sums: Parts = .{ .high = all(0), .low = all(0) };
    var counts = all(0);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const values = vectors.loadPadded(samples, at, vectors.nan);
        const parts = grid.cut(vectors.finiteOrZero(values));
        sums.high += parts.high;
        sums.low += parts.low;
        counts += vectors.ones(Vector, values == values);
    }
    return .{
        .parts = .{ .high = all(simd.across(simd.add, sums.high)), .low = all(simd.across(simd.add, sums.low)) },
        .count = simd.across(simd.add, counts),
    };
}

/// Writes what each row adds to the total, and gives the range of the samples that arrive.
inline fn writeSteps(
    comptime may_be_odd: bool,
    block: Block,
    arriving: []const f64,
    leaving: []const f64,
    grid: Grid,
) surveys.Range {
    var range: surveys.Range = .{};
    for (block, 0..) |*step, index| {
        var new_samples = vectors.load(arriving, index * lanes);
        var old_samples = vectors.load(leaving, index * lanes);
        if (may_be_odd) new_samples = vectors.finiteOrZero(new_samples);
        if (may_be_odd) old_samples = vectors.finiteOrZero(old_samples);
        const new = grid.cut(new_samples);
        const old = grid.cut(old_samples);
        step.* = .{ .high = new.high - old.high, .low = new.low - old.low };
        range.add(new_samples);
        vectors.prefetch(arriving, index * lanes);
    }
    return range;
}

inline fn writeSums(out: []f64, block: Block) void {
    for (block, 0..) |parts, index| {
        vectors.store(out, index * lanes, parts.sum());
        vectors.prefetch(out, index * lanes);
    }
}

inline fn writeMeans(out: []f64, block: Block, divisor: grids.Divisor) void {
    for (block, 0..) |parts, index| {
        vectors.store(out, index * lanes, divisor.meanOf(parts));
        vectors.prefetch(out, index * lanes);
    }
}

/// For windows with so many samples present.
inline fn figureOf(total: grids.Total, parts: Parts, count: Vector, needed: Vector) Vector {
    const figure = if (total == .sum) parts.sum() else grids.Divisor.of(count).meanOf(parts);
    return vectors.where(count >= needed, figure, vectors.nan);
}
