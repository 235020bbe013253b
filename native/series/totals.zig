//! Exact sums and means, and the RMS from the exact mean of the squares. Each term is cut into a part on a coarse grid
//! and a part on a fine one, whose sums are exact in any order (Rump, Ogita and Oishi, 2008).

const std = @import("std");
const contract = @import("../contract.zig");
const exact = @import("../exact.zig");
const simd = @import("../simd.zig");
const survey = @import("survey.zig").survey;
const Job = @import("job.zig").Job;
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

/// Gives `.declined` if the samples do not fit the grids. The results are then of no use.
pub fn totals(figure: contract.Figure, job: Job) contract.Outcome {
    const found = survey(job.xs);
    const peak = if (figure == .rms) found.peak * found.peak else found.peak;
    const from, const to = job.fullWindows();
    // `slide` writes beyond its results, so it goes first.
    for ([_][2]usize{ .{ from, to }, .{ 0, from }, .{ to, job.out.len } }, 0..) |range, index| {
        if (range[0] == range[1]) continue;
        const longest = if (index == 0) job.window() else job.xs.len;
        const bound = (if (peak > smallest_peak) peak else smallest_peak) * float(longest);
        if (!(bound < exact.huge and longest < count_limit)) return .declined;
        const coarse = rounder * coarse_share * exact.powerOfTwoAbove(bound);
        const part = job.part(range[0], range[1]);
        const fits = if (index > 0) subtractPrefixes(figure, part, coarse) else if (found.has_gap) slide(true, figure, part, coarse) else slide(false, figure, part, coarse);
        if (!fits) return .declined;
    }
    return .done;
}

/// For windows of one length: the total follows what arrives, less what leaves.
noinline fn slide(comptime has_gaps: bool, figure: contract.Figure, given: Job, coarse: f64) bool {
    const job = given.part(0, given.out.len);
    var adder: Adder = .init(figure, coarse);
    const samples = job.xs[job.first - job.behind ..][0 .. job.out.len + job.window() - 1];
    const lead = samples[0 .. job.window() - 1];
    const needed = all(job.needed(job.window()));
    var index: usize = 0;
    while (index < lead.len) : (index += lanes) _ = adder.push(has_gaps, adder.arrive(has_gaps, lead, index));
    var k: usize = 0;
    while (k < job.out.len) : (k += lanes) {
        const oldest = adder.split(has_gaps, samples.ptr[k..][0..lanes].*).sums;
        var sums = adder.push(has_gaps, adder.arrive(has_gaps, samples, lead.len + k).minus(oldest)).plus(oldest);
        if (!has_gaps) sums.count = all(float(job.window()));
        job.out.ptr[k..][0..lanes].* = adder.finish(sums, needed, job.out.len - k);
        job.prefetch(k);
    }
    return adder.fits();
}

/// For any windows: each is the difference of two totals from the start of the piece.
noinline fn subtractPrefixes(figure: contract.Figure, given: Job, coarse: f64) bool {
    var job = given;
    var adder: Adder = .init(figure, coarse);
    const starts = job.starts();
    const base = starts[0];
    const samples = job.xs[base..job.end(job.out.len - 1)];
    var prefixes: [3][*]f64 = undefined;
    inline for (&prefixes) |*plane| {
        plane.* = job.take(f64, samples.len + lanes + 1);
        plane.*[0] = 0;
    }
    var index: usize = 0;
    while (index < samples.len) : (index += lanes) {
        const sums = adder.push(true, adder.arrive(true, samples, index));
        inline for (prefixes, .{ sums.high, sums.low, sums.count }) |plane, row| plane[index + 1 ..][0..lanes].* = row;
    }
    var k: usize = 0;
    while (k < job.out.len) : (k += lanes) {
        const wanted = @min(lanes, job.out.len - k);
        var differences: [3][lanes]f64 = undefined;
        var needed: [lanes]f64 = undefined;
        inline for (0..lanes) |lane| {
            const own = k + @min(lane, wanted - 1);
            // Times that another thread changed on the way could make a start fall.
            const start = starts[own] -| base;
            const end = job.end(own) - base;
            inline for (&differences, prefixes) |*row, plane| row[lane] = plane[end] - plane[start];
            needed[lane] = job.needed(end - start);
        }
        const results: [lanes]f64 = adder.finish(.{ .high = differences[0], .low = differences[1], .count = differences[2] }, needed, wanted);
        inline for (results, 0..) |result, lane| {
            if (lane < wanted) job.out[k + lane] = result;
        }
    }
    return adder.fits();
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

    inline fn split(self: Adder, comptime has_gaps: bool, samples: Row) struct { sums: Sums, loses: Mask } {
        const is_present: Mask = if (has_gaps) samples == samples else @splat(true);
        const terms = @select(f64, is_present, if (self.figure == .rms) samples * samples else samples, all(0));
        const high = (terms + self.coarse) - self.coarse;
        const low = ((terms - high) + self.fine) - self.fine;
        return .{ .sums = .{ .high = high, .low = low, .count = @select(f64, is_present, all(1), all(0)) }, .loses = low != terms - high };
    }

    /// Splits the row of samples from `index` on. Lanes beyond them hold nothing.
    inline fn arrive(self: *Adder, comptime has_gaps: bool, samples: []const f64, index: usize) Sums {
        var row: Row = samples.ptr[index..][0..lanes].*;
        if (index + lanes > samples.len) {
            @branchHint(.unlikely);
            row = @select(f64, firstLanes(samples.len - index), row, all(if (has_gaps) std.math.nan(f64) else 0));
        }
        const parts = self.split(has_gaps, row);
        self.has_lost_digits |= parts.loses;
        return parts.sums;
    }

    /// Adds a row of steps to the total, and gives the total after each.
    inline fn push(self: *Adder, comptime has_gaps: bool, steps: Sums) Sums {
        const before = self.total;
        const sums: Sums = .{ .high = sumsSoFar(steps.high), .low = sumsSoFar(steps.low), .count = if (has_gaps) sumsSoFar(steps.count) else all(0) };
        const after = before.plus(.{ .high = all(sums.high[lanes - 1]), .low = all(sums.low[lanes - 1]), .count = all(sums.count[lanes - 1]) });
        const carry = (after.low + self.coarse) - self.coarse;
        self.total = .{ .high = after.high + carry, .low = after.low - carry, .count = after.count };
        return before.plus(sums);
    }

    /// The figure in each lane, of which the first `wanted` matter.
    inline fn finish(self: *Adder, sums: Sums, needed: Row, wanted: usize) Row {
        var result = sums.high + sums.low;
        if (self.figure != .sum) {
            // As `ExactSum` divides. On these grids what is left over is always exact.
            const estimate = result * (all(1) / sums.count);
            result = estimate + (remainderOf(result, estimate, sums.count) + (sums.low - (result - sums.high))) / sums.count;
        }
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
