//! Counts, exact sums and means, and the RMS from the exact mean of the squares. Each term is cut into a part on a
//! coarse grid and a part on a fine one, whose sums are exact in any order (Rump, Ogita and Oishi, 2008). Samples that
//! are far apart in size, as a tone's peaks and zero crossings are, take a third and finer grid.

const std = @import("std");
const contract = @import("../contract.zig");
const exact = @import("../exact.zig");
const grids = @import("grids.zig");
const simd = @import("../simd.zig");
const survey = @import("survey.zig").survey;
const Job = @import("job.zig").Job;
const cellsFor = @import("job.zig").cellsFor;
const float = @import("job.zig").float;

const lanes = simd.row_lanes;
const Row = simd.Row;
const Mask = @Vector(lanes, bool);

// These are as in src/kernels/pure/series/totals.ts, and the last as in src/kernels/rounding.ts.
const rounder = 0x1.8p52;
const coarse_share = 0x1p-51;
const fine_share = 0x1p-48;
const smallest_peak = 0x1p-700;
const count_limit = 1 << 26;
/// A sample of at least so many coarse units has no digit below the fine grid.
const fine_from = 0x1p52 * fine_share;
const most_grids = 3;

inline fn all(value: f64) Row {
    return @splat(value);
}

/// The parts of a sum in each lane, from the coarsest grid on, and the number of its terms.
fn Sums(comptime depth: usize) type {
    return struct {
        parts: [depth]Row = @splat(all(0)),
        count: Row = all(0),

        inline fn plus(a: @This(), b: @This()) @This() {
            var sums: @This() = .{ .count = a.count + b.count };
            inline for (&sums.parts, a.parts, b.parts) |*sum, x, y| sum.* = x + y;
            return sums;
        }

        inline fn minus(a: @This(), b: @This()) @This() {
            var sums: @This() = .{ .count = a.count - b.count };
            inline for (&sums.parts, a.parts, b.parts) |*sum, x, y| sum.* = x - y;
            return sums;
        }
    };
}

pub inline fn need(held: usize, window: usize) usize {
    return if (window > 0) 0 else (most_grids + 1) * cellsFor(f64, held + lanes + 1);
}

/// Gives `.declined` if the samples do not fit the grids. The results are then of no use.
pub fn totals(figure: contract.Figure, job: Job) contract.Outcome {
    const found = survey(job.xs);
    const peak = if (figure == .count) 0 else if (figure == .rms) found.peak * found.peak else found.peak;
    const longest = if (job.window > 0) job.window else @max(1, job.xs.len);
    const bound = (if (peak > smallest_peak) peak else smallest_peak) * float(longest);
    if (!(bound < exact.huge and longest < count_limit)) return .declined;
    const unit = coarse_share * exact.powerOfTwoAbove(bound);
    const coarse = rounder * unit;
    // The last digit of the smallest sample must still be in a sum of low parts, each of up to half a unit.
    const is_plain = (figure == .sum or figure == .mean) and !found.has_gap and job.least <= float(job.window) and
        found.least >= unit * float(job.window + 2 * lanes);
    const fits = if (is_plain and job.window > 0)
        slidePlain(figure, job, coarse)
    else if (figure == .rms or found.least >= unit * fine_from)
        onGrids(2, figure, job, coarse, found.has_gap)
    else
        onGrids(most_grids, figure, job, coarse, found.has_gap);
    return if (fits) .done else .declined;
}

inline fn onGrids(comptime depth: usize, figure: contract.Figure, job: Job, coarse: f64, has_gaps: bool) bool {
    return if (job.window > 0) slide(depth, figure, job, coarse) else subtractPrefixes(depth, figure, job, coarse, has_gaps);
}

/// `slide` for data that has no gaps and needs no fine grid. Each lane adds the last `lanes` steps to its own total.
noinline fn slidePlain(figure: contract.Figure, given: Job, coarse: f64) bool {
    const job = given.after(0);
    const length = all(float(job.window));
    var total: [2]Row = @splat(all(0));
    var index: usize = 0;
    while (index < job.window) : (index += lanes) {
        const row = @select(f64, firstLanes(job.window - index), job.xs.ptr[index..][0..lanes].*, all(0));
        inline for (&total, grids.cut(row, all(coarse))) |*sum, part| sum.* += part;
    }
    inline for (&total) |*sum| sum.* = all(simd.across(simd.add, sum.*));
    job.out[0] = (if (figure == .sum) grids.sumOf(total) else grids.meanOf(total, length))[0];
    var earlier: [2][std.math.log2(lanes)]Row = @splat(@splat(all(0)));
    var k: usize = 1;
    while (k < job.out.len) : (k += lanes) {
        const leaving = grids.cut(job.xs.ptr[k - 1 ..][0..lanes].*, all(coarse));
        const arriving = grids.cut(job.xs.ptr[k - 1 + job.window ..][0..lanes].*, all(coarse));
        inline for (&total, &earlier, arriving, leaving) |*sum, *levels, new, old| {
            var steps = new - old;
            inline for (levels, 0..) |*before, level| {
                const shifted = std.simd.mergeShift(before.*, steps, lanes - (1 << level));
                before.* = steps;
                steps += shifted;
            }
            sum.* += steps;
        }
        job.out.ptr[k..][0..lanes].* = if (figure == .sum) grids.sumOf(total) else grids.meanOf(total, length);
        job.prefetch(k);
    }
    return true;
}

/// For windows of one length: the total follows what arrives, less what leaves.
noinline fn slide(comptime depth: usize, figure: contract.Figure, given: Job, coarse: f64) bool {
    const job = given.after(0);
    var adder: Adder(depth) = .init(figure, coarse);
    const samples = job.xs;
    const lead = samples[0 .. job.window - 1];
    const needed = all(job.needed(job.window));
    var index: usize = 0;
    while (index < lead.len) : (index += lanes) _ = adder.push(adder.arrive(lead, index));
    var k: usize = 0;
    while (k < job.out.len) : (k += lanes) {
        const oldest = adder.split(samples.ptr[k..][0..lanes].*).sums;
        const sums = adder.push(adder.arrive(samples, lead.len + k).minus(oldest)).plus(oldest);
        job.out.ptr[k..][0..lanes].* = adder.finish(sums, needed, job.out.len - k);
        job.prefetch(k);
    }
    return adder.fits();
}

/// For any windows: each is the difference of two totals from the start of the piece.
noinline fn subtractPrefixes(comptime depth: usize, figure: contract.Figure, given: Job, coarse: f64, has_gaps: bool) bool {
    var job = given;
    var adder: Adder(depth) = .init(figure, coarse);
    const samples = job.xs;
    var prefixes: [depth + 1][*]f64 = undefined;
    inline for (&prefixes) |*plane| {
        plane.* = job.take(f64, samples.len + lanes + 1);
        plane.*[0] = 0;
    }
    var index: usize = 0;
    while (index < samples.len) : (index += lanes) {
        const sums = adder.push(adder.arrive(samples, index));
        inline for (prefixes, sums.parts ++ .{sums.count}) |plane, row| plane[index + 1 ..][0..lanes].* = row;
    }
    var k: usize = 0;
    while (k < job.out.len) : (k += lanes) {
        const starts, const ends = boundsAt(job, k);
        const length: Row = @floatFromInt(@as(@Vector(lanes, i32), @bitCast(ends -% starts)));
        var sums: Sums(depth) = .{ .count = if (has_gaps) difference(prefixes[depth], starts, ends) else length };
        inline for (&sums.parts, prefixes[0..depth]) |*part, plane| part.* = difference(plane, starts, ends);
        const needed = if (job.skips_nan) all(job.least) else simd.higher(length, all(job.least));
        job.out.ptr[k..][0..lanes].* = adder.finish(sums, needed, job.out.len - k);
    }
    return adder.fits();
}

const Indexes = @Vector(lanes, u32);

/// The starts and ends of a row of results. Lanes beyond the last result get an empty window.
inline fn boundsAt(job: Job, k: usize) [2]Indexes {
    const is_wanted = firstLanes(job.out.len - k);
    const none: Indexes = @splat(0);
    return .{ @select(u32, is_wanted, @as(Indexes, job.starts[k..][0..lanes].*), none), @select(u32, is_wanted, @as(Indexes, job.ends[k..][0..lanes].*), none) };
}

inline fn difference(prefixes: [*]const f64, starts: Indexes, ends: Indexes) Row {
    var rows: [2]Row = undefined;
    inline for (0..lanes) |lane| {
        rows[0][lane] = prefixes[starts[lane]];
        rows[1][lane] = prefixes[ends[lane]];
    }
    return rows[1] - rows[0];
}

fn Adder(comptime depth: usize) type {
    return struct {
        const Self = @This();

        figure: contract.Figure,
        /// One for each grid, as `grids.cut` takes it.
        rounders: [depth]Row,
        /// The same in every lane. Each part is at most half a unit of the grid before it.
        total: Sums(depth) = .{},
        has_lost_digits: Mask = @splat(false),
        lowest_mean: Row = all(std.math.inf(f64)),

        inline fn init(figure: contract.Figure, coarse: f64) Self {
            var rounders: [depth]Row = @splat(all(coarse));
            inline for (1..depth) |level| rounders[level] = rounders[level - 1] * all(fine_share);
            return .{ .figure = figure, .rounders = rounders };
        }

        inline fn split(self: Self, samples: Row) struct { sums: Sums(depth), loses: Mask } {
            const is_present = samples == samples;
            const terms = if (self.figure == .rms) samples * samples else if (self.figure == .count) all(0) else samples;
            var sums: Sums(depth) = .{ .count = @select(f64, is_present, all(1), all(0)) };
            var rest = @select(f64, is_present, terms, all(0));
            inline for (&sums.parts, self.rounders) |*part, grid| part.*, rest = grids.cut(rest, grid);
            return .{ .sums = sums, .loses = rest != all(0) };
        }

        /// Splits the row of samples from `index` on. Lanes beyond them hold nothing.
        inline fn arrive(self: *Self, samples: []const f64, index: usize) Sums(depth) {
            var row: Row = samples.ptr[index..][0..lanes].*;
            if (index + lanes > samples.len) {
                @branchHint(.unlikely);
                row = @select(f64, firstLanes(samples.len - index), row, all(std.math.nan(f64)));
            }
            const parts = self.split(row);
            self.has_lost_digits |= parts.loses;
            return parts.sums;
        }

        /// Adds a row of steps to the total, and gives the total after each.
        inline fn push(self: *Self, steps: Sums(depth)) Sums(depth) {
            var sums: Sums(depth) = .{ .count = sumsSoFar(steps.count) };
            var last: Sums(depth) = .{ .count = all(sums.count[lanes - 1]) };
            inline for (&sums.parts, &last.parts, steps.parts) |*sum, *last_sum, step| {
                sum.* = sumsSoFar(step);
                last_sum.* = all(sum[lanes - 1]);
            }
            const before = self.total;
            self.total = before.plus(last);
            comptime var level = depth - 1;
            inline while (level > 0) : (level -= 1) {
                const carry, self.total.parts[level] = grids.cut(self.total.parts[level], self.rounders[level - 1]);
                self.total.parts[level - 1] += carry;
            }
            return before.plus(sums);
        }

        /// The figure in each lane, of which the first `wanted` matter.
        inline fn finish(self: *Self, sums: Sums(depth), needed: Row, wanted: usize) Row {
            var result = if (self.figure == .sum) grids.sumOf(sums.parts) else if (self.figure == .count) sums.count else grids.meanOf(sums.parts, sums.count);
            if (self.figure == .rms) {
                self.lowest_mean = @select(f64, firstLanes(wanted), simd.lower(result, self.lowest_mean), self.lowest_mean);
                result = @sqrt(result);
            }
            return @select(f64, sums.count >= needed, result, all(std.math.nan(f64)));
        }

        /// An RMS need not be exact, so it can spare digits that lie below the last one of every mean square.
        inline fn fits(self: Self) bool {
            return !@reduce(.Or, self.has_lost_digits) or (self.figure == .rms and @reduce(.And, self.lowest_mean >= self.rounders[depth - 1]));
        }
    };
}

inline fn firstLanes(count: usize) Mask {
    return std.simd.iota(f64, lanes) < all(float(count));
}

inline fn sumsSoFar(steps: Row) Row {
    // Zeros that the compiler can see would compile to an instruction that is slow on AMD.
    const zeros = simd.keepWhole(all(0));
    var sums = steps;
    comptime var distance = 1;
    inline while (distance < lanes) : (distance *= 2) sums += std.simd.mergeShift(zeros, sums, lanes - distance);
    return sums;
}
