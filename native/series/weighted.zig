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

pub inline fn need(window: usize) usize {
    return window + 4 * lanes;
}

pub noinline fn write(job: Job) void {
    if (job.hasBounds()) return writeOneByOne(job);
    // A gap that is not skipped makes its sums NaN with no help.
    if (job.settings.skips_gaps and survey(job.xs).has_gap) writeSkippingGaps(job) else writeWhole(job);
}

noinline fn writeWhole(job: Job) void {
    const together = 4;
    var row: usize = 0;
    while (row < job.out.len) : (row += together * lanes) {
        inline for (tallyRows(together, Tally.add, job, row), 0..) |tally, index| {
            vectors.storeClipped(job.out, row + index * lanes, tally.meanOver(all(job.settings.weight_sum)));
        }
    }
}

noinline fn writeSkippingGaps(job: Job) void {
    const together = 2;
    var row: usize = 0;
    while (row < job.out.len) : (row += together * lanes) {
        inline for (tallyRows(together, Tally.addOrSkip, job, row), 0..) |tally, index| {
            vectors.storeClipped(job.out, row + index * lanes, tally.meanOfPresent(all(job.settings.min_count)));
        }
    }
}

/// Gives each lane a row, for several vectors of rows at once, so that an addition need not wait for the one before.
inline fn tallyRows(comptime together: usize, comptime add: anytype, job: Job, row: usize) [together]Tally {
    const weights = job.settings.weights;
    const samples = samplesFrom(job, row, weights.len - 1 + together * lanes);
    var tallies: [together]Tally = @splat(.{});
    var term: usize = 0;
    while (term < weights.len) {
        const stop = @min(weights.len, term + terms_apart);
        while (term < stop) : (term += 1) {
            simd.keepRolled(&term);
            inline for (&tallies, 0..) |*tally, index| {
                add(tally, vectors.load(samples, term + index * lanes), all(weights[term]));
            }
        }
        inline for (&tallies) |*tally| tally.settle();
    }
    return tallies;
}

/// So many samples, which at the end of the job are a padded copy.
inline fn samplesFrom(job: Job, first: usize, count: usize) []const f64 {
    if (first + count <= job.xs.len) return job.xs[first..][0..count];
    const copy = job.scratch.cells[0..count];
    var at: usize = 0;
    while (at < count) : (at += lanes) vectors.storeClipped(copy, at, vectors.loadPadded(job.xs, first + at, 0));
    return copy;
}

/// For windows that the ends of a series or a group may have cut short. Here the lanes share the terms of one row.
noinline fn writeOneByOne(job: Job) void {
    const settings = job.settings;
    for (job.out, 0..) |*result, row| {
        const start = job.start(row);
        const length = job.end(row) - start;
        // A window that is cut short keeps its weights in their places.
        const cut = start + settings.weights_before - job.first_own - row;
        const weights = settings.weights[@min(settings.weights.len, cut)..];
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
