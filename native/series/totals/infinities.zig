//! No grid holds an infinity. So the sums are first worked out with 0 in its place, and it is added to them afterwards.

const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const lanes = vectors.lanes;

/// Adds each infinite sample to the sums or means of the windows that hold it. Adding one twice does no harm.
pub noinline fn addTo(job: Job) void {
    const samples = job.xs;
    // No row before these can still lack an infinity of that sign.
    var positive_row: usize = 0;
    var negative_row: usize = 0;
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        if (!vectors.any(@abs(vectors.loadPadded(samples, at, 0)) == vectors.all(vectors.infinity))) continue;
        for (samples[at..@min(at + lanes, samples.len)], at..) |sample, index| {
            if (sample == vectors.infinity) positive_row = addFrom(positive_row, job, index);
            if (sample == -vectors.infinity) negative_row = addFrom(negative_row, job, index);
        }
    }
}

/// Adds the sample at an index, and gives the first row whose window starts after it.
noinline fn addFrom(first_row: usize, job: Job, index: usize) usize {
    const out = job.out;
    const sample = job.xs[index];
    if (!job.hasBounds()) {
        const end = @min(index + 1, out.len);
        for (out[@min(@max(first_row, index + 1 -| job.window), end)..end]) |*result| result.* += sample;
        return end;
    }
    var row = first_row;
    while (row < out.len and job.start(row) <= index) : (row += 1) {
        if (job.end(row) > index) out[row] += sample;
    }
    return row;
}
