//! The weighted mean of each window: the twin of src/kernels/pure/series/weighted.ts.

const std = @import("std");
const contract = @import("../contract.zig");
const simd = @import("../simd.zig");
const statistics = @import("statistics.zig");
const survey = @import("survey.zig").survey;
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;

const lanes = simd.row_lanes;
const Row = simd.Row;
/// So many terms are summed apart, which keeps the rounding error of a long window small.
const block = 256;

inline fn all(value: f64) Row {
    return @splat(value);
}

/// Windows that the ends of a series or a group cut short are few, and are left to the pure code.
pub noinline fn weightedMeans(job: Job) contract.Outcome {
    if (job.window == 0) return .declined;
    if (survey(job.xs).has_gap) scan(true, job) else scan(false, job);
    return .done;
}

/// What a row of consecutive windows has gathered.
const Tally = struct {
    sum: Row = all(0),
    weight: Row = all(0),
    count: Row = all(0),
    lowest: Row = all(std.math.inf(f64)),
    highest: Row = all(-std.math.inf(f64)),

    inline fn add(self: *Tally, comptime has_gaps: bool, samples: Row, weight: Row) void {
        const is_present = samples == samples;
        self.sum = simd.mulAdd(if (has_gaps) statistics.where(is_present, samples, 0) else samples, weight, self.sum);
        if (has_gaps) self.weight += statistics.where(is_present, weight, 0);
        if (has_gaps) self.count += statistics.ones(Row, is_present);
        self.lowest = simd.lower(samples, self.lowest);
        self.highest = simd.higher(samples, self.highest);
    }
};

noinline fn scan(comptime has_gaps: bool, given: Job) void {
    const job = given.after(0);
    // Independent rows hide the latency of each addition.
    const rows = if (has_gaps) 2 else 4;
    const needed = all(job.needed(job.window));
    var k: usize = 0;
    while (k < job.out.len) : (k += rows * lanes) {
        var tallies: [rows]Tally = @splat(.{});
        var sums: [rows]Row = @splat(all(0));
        var weights = sums;
        var index: usize = 0;
        while (index < job.window) {
            const stop = @min(job.window, index + block);
            while (index < stop) : (index += 1) {
                simd.keepRolled(&index);
                inline for (&tallies, 0..) |*tally, row| tally.add(has_gaps, job.xs.ptr[k + index + row * lanes ..][0..lanes].*, all(job.weights[index]));
            }
            inline for (&tallies, &sums, &weights) |*tally, *sum, *weight| {
                sum.* += tally.sum;
                weight.* += tally.weight;
                tally.sum = all(0);
                tally.weight = all(0);
            }
        }
        inline for (tallies, sums, weights, 0..) |tally, sum, weight, row| {
            // Rounding could take the mean just beyond the samples, and so miss that of a constant window.
            const mean = simd.lower(tally.highest, simd.higher(tally.lowest, sum / if (has_gaps) weight else all(job.q)));
            const count = if (has_gaps) tally.count else all(float(job.window));
            job.out.ptr[k + row * lanes ..][0..lanes].* = statistics.where(count >= needed, mean, std.math.nan(f64));
            job.prefetch(k + row * lanes);
        }
    }
}
