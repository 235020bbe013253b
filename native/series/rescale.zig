//! Figures whose powers can leave the range of float64 on the way, though the result does not. They are worked out on
//! a copy of the samples that is scaled by a power of two, which is exact. The twin is pure/series/rescale.ts.

const exact = @import("../exact.zig");
const surveys = @import("survey.zig");
const vectors = @import("vectors.zig");
const Job = @import("job.zig").Job;
const Scratch = @import("scratch.zig").Scratch;
const all = vectors.all;
const lanes = vectors.lanes;

const Write = *const fn (Job) void;

/// Above this size a sum of squares may overflow, and after `shrink` none can.
const largest_for_squares = 1e140;
const shrink = 0x1p-600;

/// If a window's largest sample lies between these sizes, its fourth powers can be summed.
const smallest_for_shape = 0x1p-130;
const largest_for_shape = 0x1p160;
const largest_scale = 0x1p1023;

/// Beyond that of the figure itself.
pub inline fn need(samples: usize) usize {
    return 2 * Scratch.cellsFor(f64, samples + 1);
}

/// Works out again the results of an RMS, a variance or a deviation that have overflowed.
pub noinline fn mendOverflows(job: Job, write: Write) void {
    if (areAllFinite(job.out) or surveys.largestFinite(job.xs) <= largest_for_squares) return;
    const is_squared = job.settings.figure == .variance;
    redoUnlessFinite(job, write, shrink, .{ 1.0 / shrink, if (is_squared) 1.0 / shrink else 1 });
}

/// For a skewness or a kurtosis, which no scale changes. The first scale suits the largest samples, and further ones
/// are tried only while there are both smaller samples and windows with no result.
pub noinline fn writeInRange(job: Job, write: Write) void {
    const found = surveys.survey(job.xs);
    if (found.largest <= largest_for_shape and found.smallest >= smallest_for_shape) return write(job);
    vectors.fill(job.out, vectors.nan);
    var scale = largest_for_shape / 2.0 / (exact.powerOfTwoAbove(surveys.largestFinite(job.xs) / 2));
    while (true) : (scale *= largest_for_shape / smallest_for_shape) {
        if (scale > largest_scale) scale = largest_scale;
        redoUnlessFinite(job, write, scale, .{ 1, 1 });
        const has_smaller = found.smallest * scale < smallest_for_shape and scale < largest_scale;
        if (!has_smaller or areAllFinite(job.out)) return;
    }
}

/// Each new result is multiplied by both `factors`, whose product might be out of range.
noinline fn redoUnlessFinite(job: Job, write: Write, scale: f64, factors: [2]f64) void {
    var scaled = job;
    const samples = scaled.scratch.take(f64, job.xs.len);
    scaled.xs = samples;
    scaled.ys = samples;
    scaled.out = scaled.scratch.take(f64, job.out.len);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        vectors.storeClipped(samples, at, vectors.loadPadded(job.xs, at, 0) * all(scale));
    }
    write(scaled);
    at = 0;
    while (at < job.out.len) : (at += lanes) {
        const old = vectors.loadPadded(job.out, at, 0);
        const new = vectors.loadPadded(scaled.out, at, 0) * all(factors[0]) * all(factors[1]);
        vectors.storeClipped(job.out, at, @select(f64, vectors.areFinite(old), old, new));
    }
}

noinline fn areAllFinite(results: []const f64) bool {
    var at: usize = 0;
    while (at < results.len) : (at += lanes) {
        if (!vectors.every(vectors.areFinite(vectors.loadPadded(results, at, 0)))) return false;
    }
    return true;
}
