//! The number of samples that are present in each window.

const planes = @import("plane.zig");
const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Scratch = @import("../scratch.zig").Scratch;
const lanes = vectors.lanes;

pub const need = planes.Plane.need;

/// For each index, how many of the samples before it are present.
pub noinline fn prefixesOf(samples: []const f64, scratch: *Scratch) []const f64 {
    var plane: planes.Plane = .take(scratch, samples.len);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const values = vectors.loadPadded(samples, at, 0);
        plane.add(at, vectors.ones(vectors.Vector, values == values));
    }
    return plane.prefixes();
}

pub noinline fn write(job: Job) void {
    if (job.hasBounds()) writeIn(planes.BoundedWindows, job) else writeIn(planes.EqualWindows, job);
}

inline fn writeIn(comptime Windows: type, job: Job) void {
    var scratch = job.scratch;
    const prefixes = prefixesOf(job.xs, &scratch);
    const min_count = vectors.all(job.settings.min_count);
    var row: usize = 0;
    while (row < job.out.len) : (row += lanes) {
        const counts = Windows.at(job, row).totalsOf(prefixes);
        vectors.storeClipped(job.out, row, vectors.where(counts >= min_count, counts, vectors.nan));
    }
}

/// Makes NaN of each result whose window has fewer samples than `min_count`. The windows must have one length.
pub noinline fn blankSparse(job: Job) void {
    var scratch = job.scratch;
    const prefixes = prefixesOf(job.xs, &scratch);
    const min_count = vectors.all(job.settings.min_count);
    var row: usize = 0;
    while (row < job.out.len) : (row += lanes) {
        const is_enough = planes.EqualWindows.at(job, row).totalsOf(prefixes) >= min_count;
        vectors.storeClipped(job.out, row, vectors.where(is_enough, vectors.loadPadded(job.out, row, 0), vectors.nan));
    }
}
