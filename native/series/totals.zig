//! Counts, exact sums and means, and the RMS from the exact mean of the squares. Each term is cut into a part on a
//! coarse grid and a part on a fine one, whose sums are exact in any order (Rump, Ogita and Oishi, 2008).

const std = @import("std");
const contract = @import("../contract.zig");
const exact = @import("../exact.zig");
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

inline fn all(value: f64) Row {
    return @splat(value);
}

/// A sum in each lane, and the number of its terms.
const Sums = struct {
    high: Row = all(0),
    low: Row = all(0),
    count: Row = all(0),

    inline fn plus(a: Sums, b: Sums) Sums {
        return .{ .high = a.high + b.high, .low = a.low + b.low, .count = a.count + b.count };
    }

    inline fn minus(a: Sums, b: Sums) Sums {
        return .{ .high = a.high - b.high, .low = a.low - b.low, .count = a.count - b.count };
    }
};

pub inline fn need(held: usize, window: usize) usize {
    return if (window > 0) 0 else 3 * cellsFor(f64, held + lanes + 1);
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
    const fits = if (job.window == 0) subtractPrefixes(figure, job, coarse, found.has_gap) else if (is_plain) slidePlain(figure, job, coarse) else slide(figure, job, coarse);
    return if (fits) .done else .declined;
}

/// `slide` for data that has no gaps and needs no fine grid. Each lane adds the last `lanes` steps to its own total.
noinline fn slidePlain(figure: contract.Figure, given: Job, coarse: f64) bool {
    const job = given.after(0);
    const length = all(float(job.window));
    var total: [2]Row = @splat(all(0));
    var index: usize = 0;
    while (index < job.window) : (index += lanes) {
        const row = @select(f64, firstLanes(job.window - index), job.xs.ptr[index..][0..lanes].*, all(0));
        inline for (&total, cut(row, all(coarse))) |*sum, part| sum.* += part;
    }
    inline for (&total) |*sum| sum.* = all(simd.across(simd.add, sum.*));
    job.out[0] = (if (figure == .sum) total[0] + total[1] else meanOf(total[0], total[1], length))[0];
    var earlier: [2][std.math.log2(lanes)]Row = @splat(@splat(all(0)));
    var k: usize = 1;
    while (k < job.out.len) : (k += lanes) {
        const leaving = cut(job.xs.ptr[k - 1 ..][0..lanes].*, all(coarse));
        const arriving = cut(job.xs.ptr[k - 1 + job.window ..][0..lanes].*, all(coarse));
        inline for (&total, &earlier, arriving, leaving) |*sum, *levels, new, old| {
            var steps = new - old;
            inline for (levels, 0..) |*before, level| {
                const shifted = std.simd.mergeShift(before.*, steps, lanes - (1 << level));
                before.* = steps;
                steps += shifted;
            }
            sum.* += steps;
        }
        job.out.ptr[k..][0..lanes].* = if (figure == .sum) total[0] + total[1] else meanOf(total[0], total[1], length);
        job.prefetch(k);
    }
    return true;
}

/// The part on a grid, and the rest.
inline fn cut(terms: Row, grid: Row) [2]Row {
    const high = (terms + grid) - grid;
    return .{ high, terms - high };
}

/// As `ExactSum` divides. On these grids what is left over is always exact.
inline fn meanOf(high: Row, low: Row, count: Row) Row {
    const sum = high + low;
    const estimate = sum * (all(1) / count);
    return estimate + (remainderOf(sum, estimate, count) + (low - (sum - high))) / count;
}

/// For windows of one length: the total follows what arrives, less what leaves.
noinline fn slide(figure: contract.Figure, given: Job, coarse: f64) bool {
    const job = given.after(0);
    var adder: Adder = .init(figure, coarse);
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
noinline fn subtractPrefixes(figure: contract.Figure, given: Job, coarse: f64, has_gaps: bool) bool {
    var job = given;
    var adder: Adder = .init(figure, coarse);
    const samples = job.xs;
    var prefixes: [3][*]f64 = undefined;
    inline for (&prefixes) |*plane| {
        plane.* = job.take(f64, samples.len + lanes + 1);
        plane.*[0] = 0;
    }
    var index: usize = 0;
    while (index < samples.len) : (index += lanes) {
        const sums = adder.push(adder.arrive(samples, index));
        inline for (prefixes, .{ sums.high, sums.low, sums.count }) |plane, row| plane[index + 1 ..][0..lanes].* = row;
    }
    var k: usize = 0;
    while (k < job.out.len) : (k += lanes) {
        const starts, const ends = boundsAt(job, k);
        const length: Row = @floatFromInt(@as(@Vector(lanes, i32), @bitCast(ends -% starts)));
        const sums: Sums = .{
            .high = difference(prefixes[0], starts, ends),
            .low = difference(prefixes[1], starts, ends),
            .count = if (has_gaps) difference(prefixes[2], starts, ends) else length,
        };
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

const Adder = struct {
    figure: contract.Figure,
    /// Adding one of these and taking it off again rounds to its grid.
    coarse: Row,
    fine: Row,
    /// The same in every lane. Its low part is at most half a coarse unit.
    total: Sums = .{},
    has_lost_digits: Mask = @splat(false),
    lowest_mean: Row = all(std.math.inf(f64)),

    inline fn init(figure: contract.Figure, coarse: f64) Adder {
        return .{ .figure = figure, .coarse = all(coarse), .fine = all(coarse * fine_share) };
    }

    inline fn split(self: Adder, samples: Row) struct { sums: Sums, loses: Mask } {
        const is_present = samples == samples;
        const terms = if (self.figure == .rms) samples * samples else if (self.figure == .count) all(0) else samples;
        const high, const rest = cut(@select(f64, is_present, terms, all(0)), self.coarse);
        const low = cut(rest, self.fine)[0];
        return .{ .sums = .{ .high = high, .low = low, .count = @select(f64, is_present, all(1), all(0)) }, .loses = low != rest };
    }

    /// Splits the row of samples from `index` on. Lanes beyond them hold nothing.
    inline fn arrive(self: *Adder, samples: []const f64, index: usize) Sums {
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
    inline fn push(self: *Adder, steps: Sums) Sums {
        const before = self.total;
        const sums: Sums = .{ .high = sumsSoFar(steps.high), .low = sumsSoFar(steps.low), .count = sumsSoFar(steps.count) };
        const after = before.plus(.{ .high = all(sums.high[lanes - 1]), .low = all(sums.low[lanes - 1]), .count = all(sums.count[lanes - 1]) });
        const carry = (after.low + self.coarse) - self.coarse;
        self.total = .{ .high = after.high + carry, .low = after.low - carry, .count = after.count };
        return before.plus(sums);
    }

    /// The figure in each lane, of which the first `wanted` matter.
    inline fn finish(self: *Adder, sums: Sums, needed: Row, wanted: usize) Row {
        var result = if (self.figure == .sum) sums.high + sums.low else if (self.figure == .count) sums.count else meanOf(sums.high, sums.low, sums.count);
        if (self.figure == .rms) {
            self.lowest_mean = @select(f64, firstLanes(wanted), simd.lower(result, self.lowest_mean), self.lowest_mean);
            result = @sqrt(result);
        }
        return @select(f64, sums.count >= needed, result, all(std.math.nan(f64)));
    }

    /// An RMS need not be exact, so it can spare digits that lie below the last one of every mean square.
    inline fn fits(self: Adder) bool {
        return !@reduce(.Or, self.has_lost_digits) or (self.figure == .rms and @reduce(.And, self.lowest_mean >= self.fine));
    }
};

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

/// Exactly `sum - quotient * count`. With no fused instruction, it cuts the quotient in two (Veltkamp).
inline fn remainderOf(sum: Row, quotient: Row, count: Row) Row {
    if (simd.has_fma) return simd.mulAdd(-quotient, count, sum);
    const spread = all(0x1p27 + 1.0) * quotient;
    const top = spread - (spread - quotient);
    return (sum - top * count) - (quotient - top) * count;
}
