//! The quickest way to sums and means, for windows of one length and samples of like size with no gaps. The total
//! follows what arrives, less what leaves. One loop for all that would be a long chain, of which a CPU can overlap
//! little, so each block goes through three short loops, and stays in the first-level cache between them.

const simd = @import("../../simd.zig");
const grids = @import("grids.zig");
const surveys = @import("../survey.zig");
const vectors = @import("../vectors.zig");
const Grid = grids.Grid;
const Job = @import("../job.zig").Job;
const Parts = grids.Parts;
const Scratch = @import("../scratch.zig").Scratch;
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

pub const need = Scratch.cellsFor(Parts, block_rows / lanes);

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
    grid: Grid,
    limits: Limits,
    divisor: grids.Divisor,
    room: Block,
    highs: vectors.RunningTotal,
    lows: vectors.RunningTotal,

    /// Writes a whole number of vectors of rows, unless a sample does not fit. Says whether it has.
    noinline fn slide(self: *Slider, arriving: []const f64, leaving: []const f64, out: []f64) bool {
        const block = self.room[0..@divExact(out.len, lanes)];
        if (!self.limits.admit(writeSteps(block, arriving, leaving, self.grid))) return false;
        var highs = self.highs;
        var lows = self.lows;
        for (block) |*parts| parts.* = .{ .high = highs.add(parts.high), .low = lows.add(parts.low) };
        // The range ignores a gap, but the totals do not.
        if (vectors.any(highs.totals != highs.totals)) return false;
        self.highs = highs;
        self.lows = lows;
        if (self.total == .sum) writeSums(out, block) else writeMeans(out, block, self.divisor);
        return true;
    }
};

/// Gives the number of rows that it has written, since it stops at a block with a sample that does not fit.
pub noinline fn write(job: Job, total: grids.Total) usize {
    const window = job.window;
    const found = surveys.survey(job.xs[0..@min(job.xs.len, window + surveyed_rows)]);
    const peak = if (found.largest > smallest_peak) headroom * found.largest else smallest_peak;
    if (found.has_gap or window >= grids.largest_count or peak * float(window) >= grids.largest_sum) return 0;
    const grid: Grid = .holding(peak * float(window));
    const limits: Limits = .{ .largest = peak, .smallest = grid.unit() * float(window + 2 * lanes) };
    if (found.smallest < limits.smallest) return 0;

    var scratch = job.scratch;
    const first = sumOf(job.xs[0..window], grid);
    var slider: Slider = .{
        .total = total,
        .grid = grid,
        .limits = limits,
        .divisor = .of(float(window)),
        .room = scratch.take(Parts, block_rows / lanes),
        .highs = .from(first.high[0]),
        .lows = .from(first.low[0]),
    };
    job.out[0] = (if (total == .sum) first.sum() else slider.divisor.meanOf(first))[0];

    const arriving = job.xs[window..];
    const leaving = job.xs[0..arriving.len];
    const out = job.out[1..];
    var done: usize = 0;
    while (done + lanes <= out.len) {
        const rows = @min(block_rows, (out.len - done) / lanes * lanes);
        if (!slider.slide(arriving[done..], leaving[done..], out[done..][0..rows])) return 1 + done;
        done += rows;
    }
    // The last rows go through padded copies, so that the loops need not look for the end.
    const last_arriving: [lanes]f64 = vectors.loadPadded(arriving, done, 0);
    const last_leaving: [lanes]f64 = vectors.loadPadded(leaving, done, 0);
    var last_out: [lanes]f64 = undefined;
    if (!slider.slide(&last_arriving, &last_leaving, &last_out)) return 1 + done;
    vectors.storeClipped(out, done, last_out);
    return job.out.len;
}

/// The same in every lane.
inline fn sumOf(samples: []const f64, grid: Grid) Parts {
    var sums: Parts = .{ .high = all(0), .low = all(0) };
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const parts = grid.cut(vectors.loadPadded(samples, at, 0));
        sums.high += parts.high;
        sums.low += parts.low;
    }
    return .{ .high = all(simd.across(simd.add, sums.high)), .low = all(simd.across(simd.add, sums.low)) };
}

/// Writes what each row adds to the total, and gives the range of the samples that arrive.
inline fn writeSteps(block: Block, arriving: []const f64, leaving: []const f64, grid: Grid) surveys.Range {
    var range: surveys.Range = .{};
    for (block, 0..) |*step, index| {
        const samples = vectors.load(arriving, index * lanes);
        const new = grid.cut(samples);
        const old = grid.cut(vectors.load(leaving, index * lanes));
        step.* = .{ .high = new.high - old.high, .low = new.low - old.low };
        range.add(samples);
    }
    return range;
}

inline fn writeSums(out: []f64, block: Block) void {
    for (block, 0..) |parts, index| vectors.store(out, index * lanes, parts.sum());
}

inline fn writeMeans(out: []f64, block: Block, divisor: grids.Divisor) void {
    for (block, 0..) |parts, index| vectors.store(out, index * lanes, divisor.meanOf(parts));
}
