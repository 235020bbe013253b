//! The weighted mean of each window: the twin of `weightedMeanOf` in src/kernels/arithmetic/figures.ts.

const simd = @import("../simd.zig");
const vectors = @import("vectors.zig");
const Job = @import("job.zig").Job;
const Vector = vectors.Vector;
const all = vectors.all;
const float = vectors.float;
const lanes = vectors.lanes;
const survey = @import("survey.zig").survey;

/// So many terms are summed apart, which keeps the rounding error of a long window small.
const terms_apart = 256;

/// What each lane has gathered. Only `addOrSkip` keeps up the weight and the count.
const Tally = struct {
    sum: Vector = all(0),
    weight: Vector = all(0),
    /// The same for the terms before the last `settle`.
    settled_sum: Vector = all(0),
    settled_weight: Vector = all(0),
    count: Vector = all(0),
    lowest: Vector = all(vectors.infinity),
    highest: Vector = all(-vectors.infinity),

    inline fn add(self: *Tally, samples: Vector, weights: Vector) void {
        self.sum = simd.mulAdd(samples, weights, self.sum);
        self.lowest = simd.lower(samples, self.lowest);
        self.highest = simd.higher(samples, self.highest);
    }

    inline fn addOrSkip(self: *Tally, samples: Vector, weights: Vector) void {
        const is_present = samples == samples;
        self.sum = simd.mulAdd(vectors.where(is_present, samples, 0), weights, self.sum);
        self.weight += vectors.where(is_present, weights, 0);
        self.count += vectors.ones(Vector, is_present);
        self.lowest = simd.lower(samples, self.lowest);
        self.highest = simd.higher(samples, self.highest);
    }

    inline fn settle(self: *Tally) void {
        self.settled_sum += self.sum;
        self.settled_weight += self.weight;
        self.sum = all(0);
        self.weight = all(0);
    }

    /// Gives every lane the tally of them all.
    inline fn joinLanes(self: *Tally) void {
        self.settled_sum = all(simd.across(simd.add, self.settled_sum));
        self.settled_weight = all(simd.across(simd.add, self.settled_weight));
        self.count = all(simd.across(simd.add, self.count));
        self.lowest = all(simd.across(simd.lower, self.lowest));
        self.highest = all(simd.across(simd.higher, self.highest));
    }

    /// Rounding could take the mean just beyond the samples, and so miss that of a constant window.
    inline fn meanOver(self: Tally, weight: Vector) Vector {
        return simd.lower(self.highest, simd.higher(self.lowest, self.settled_sum / weight));
    }

    inline fn meanOfPresent(self: Tally, needed: Vector) Vector {
        return vectors.where(self.count >= needed, self.meanOver(self.settled_weight), vectors.nan);
    }
};

pub noinline fn write(job: Job) void {
    if (job.hasBounds()) return writeOneByOne(job);
    // A gap that is not skipped makes its sums NaN with no help.
    if (job.settings.skips_gaps and survey(job.xs).has_gap) writeSkippingGaps(job) else writeWhole(job);
}

noinline fn writeWhole(job: Job) void {
    const together = 4;
    var row: usize = 0;
    while (row < job.out.len) : (row += together * lanes) {
        inline for (tallyRows(together, Tally.add, job.xs[row..], job.settings.weights), 0..) |tally, index| {
            vectors.storeClipped(job.out, row + index * lanes, tally.meanOver(all(job.settings.weight_sum)));
        }
    }
}

noinline fn writeSkippingGaps(job: Job) void {
    const together = 2;
    var row: usize = 0;
    while (row < job.out.len) : (row += together * lanes) {
        inline for (tallyRows(together, Tally.addOrSkip, job.xs[row..], job.settings.weights), 0..) |tally, index| {
            vectors.storeClipped(job.out, row + index * lanes, tally.meanOfPresent(all(job.settings.min_count)));
        }
    }
}

/// Gives each lane a row, for several vectors of rows at once, so that an addition need not wait for the one before.
inline fn tallyRows(
    comptime together: usize,
    comptime add: anytype,
    samples: []const f64,
    weights: []const f64,
) [together]Tally {
    var tallies: [together]Tally = @splat(.{});
    const is_inside = weights.len - 1 + together * lanes <= samples.len;
    var term: usize = 0;
    while (term < weights.len) {
        const stop = @min(weights.len, term + terms_apart);
        while (term < stop) : (term += 1) {
            inline for (&tallies, 0..) |*tally, index| {
                const at = term + index * lanes;
                const values = if (is_inside) vectors.load(samples, at) else vectors.loadPadded(samples, at, 0);
                add(tally, values, all(weights[term]));
            }
        }
        inline for (&tallies) |*tally| tally.settle();
    }
    return tallies;
}

/// For windows that the ends of a series or a group may have cut short. Here the lanes share the terms of one row.
noinline fn writeOneByOne(job: Job) void {
    const settings = job.settings;
    for (job.out, 0..) |*result, row| {
        const start = job.start(row);
        const length = job.end(row) - start;
        // A window that is cut short keeps its weights in their places.
        const weights = settings.weights[@min(settings.weights.len, start + settings.weights_before - job.first_own - row)..];
        var tally: Tally = .{};
        var term: usize = 0;
        while (term < length) {
            const stop = @min(length, term + terms_apart * lanes);
            while (term < stop) : (term += lanes) {
                const samples = vectors.loadPadded(job.xs, start + term, 0);
                const own = vectors.where(vectors.firstLanes(length - term), samples, vectors.nan);
                tally.addOrSkip(own, vectors.loadPadded(weights, term, 0));
            }
            tally.settle();
        }
        tally.joinLanes();
        result.* = tally.meanOfPresent(settings.needed(all(float(length))))[0];
    }
}
