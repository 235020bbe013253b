//! Quick looks at a piece, which decide whether the plain variant of a scan will do.

const std = @import("std");
const simd = @import("../simd.zig");
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;

/// Above this, a square, or the sum of many, may overflow.
const huge = 1e140;

/// `peak` is the largest size but for NaN, and `least` about the smallest but for zero. `has_huge` counts the
/// infinities.
pub const Findings = struct { has_gap: bool, has_huge: bool, peak: f64, least: f64 };

pub inline fn survey(samples: []const f64) Findings {
    const totals = totalsOf(false, samples);
    return .{ .has_gap = totals.squares != totals.squares, .has_huge = totals.peak > huge, .peak = totals.peak, .least = totals.least };
}

/// A plain spread needs no survey of the whole job, since its own sums of squares tell as much. They leave out the
/// first window, and the last samples, whose lane may run on into anything.
pub noinline fn hasOrdinaryEnds(job: *const Job, has_pairs: bool, stride: usize) bool {
    var size: f64 = 0;
    for (([_][*]const f64{ job.xs.ptr, job.ys })[0 .. @as(usize, 1) + @intFromBool(has_pairs)]) |samples| {
        size += totalsOf(false, samples[0..job.window]).squares;
        size += totalsOf(false, samples[job.xs.len -| stride..job.xs.len]).squares;
    }
    return size <= huge * huge;
}

/// The same for the `stride` samples that each lane has summed, from the job's sample `from` on.
pub inline fn areOrdinary(job: Job, sizes: simd.Row, from: usize, stride: usize) bool {
    const ends = (std.simd.iota(f64, simd.row_lanes) + @as(simd.Row, @splat(1))) * @as(simd.Row, @splat(float(stride)));
    const are_beyond = ends > @as(simd.Row, @splat(float(job.xs.len - from)));
    return @reduce(.And, are_beyond | (sizes <= @as(simd.Row, @splat(huge * huge))));
}

/// No sample is too large for an extreme, but -0 needs the same care as a gap.
pub fn isPlainForExtremes(samples: []const f64) bool {
    const totals = totalsOf(true, samples);
    return totals.squares == totals.squares and totals.lowest_bits != std.math.minInt(i64);
}

/// As an integer, -0 is the lowest of all.
const Totals = struct { squares: f64, peak: f64, least: f64, lowest_bits: i64 };

noinline fn totalsOf(comptime wants_bits: bool, samples: []const f64) Totals {
    var squares: [4]simd.Floats = @splat(simd.all(0));
    var peaks = squares;
    var leasts: [4]simd.Floats = @splat(simd.all(std.math.inf(f64)));
    var bits: [4]simd.Counts = @splat(@splat(0));
    // A load that crosses a cache line takes twice as long.
    const lead = @min(samples.len, (0 -% @intFromPtr(samples.ptr)) % simd.bytes / 8);
    var rest = samples[lead..];
    while (rest.len >= 4 * simd.lanes) : (rest = rest[4 * simd.lanes ..]) {
        inline for (&squares, &peaks, &leasts, &bits, 0..) |*sum, *peak, *least, *lowest, chain| {
            const values = simd.load(f64, rest.ptr + chain * simd.lanes);
            sum.* = simd.mulAdd(values, values, sum.*);
            if (wants_bits) lowest.* = @min(lowest.*, @as(simd.Counts, @bitCast(values))) else peak.* = simd.higher(@abs(values), peak.*);
            if (!wants_bits) least.* = simd.lower(simd.justBelow(@abs(values)), least.*);
        }
    }
    var totals: Totals = .{
        .squares = simd.across(simd.add, (squares[0] + squares[1]) + (squares[2] + squares[3])),
        .peak = simd.across(simd.higher, simd.higher(simd.higher(peaks[0], peaks[1]), simd.higher(peaks[2], peaks[3]))),
        .least = simd.across(simd.lower, simd.lower(simd.lower(leasts[0], leasts[1]), simd.lower(leasts[2], leasts[3]))),
        .lowest_bits = @reduce(.Min, @min(bits[0], bits[1], bits[2], bits[3])),
    };
    for ([_][]const f64{ samples[0..lead], rest }) |end| {
        var index: usize = 0;
        while (index < end.len) : (index += 1) {
            simd.keepRolled(&index);
            totals.squares += end[index] * end[index];
            if (@abs(end[index]) > totals.peak) totals.peak = @abs(end[index]);
            if (end[index] != 0 and @abs(end[index]) < totals.least) totals.least = @abs(end[index]);
            if (wants_bits) totals.lowest_bits = @min(totals.lowest_bits, @as(i64, @bitCast(end[index])));
        }
    }
    return totals;
}
