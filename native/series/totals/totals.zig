//! Exact sums and means, and the RMS from the exact mean of the squares. There are three ways, each of which leaves to
//! the next only the rows near the samples that it cannot hold: sliding.zig, prefixes.zig and accumulator.zig.

const prefixes = @import("prefixes.zig");
const sliding = @import("sliding.zig");
const vectors = @import("../vectors.zig");
const Accumulator = @import("accumulator.zig").Accumulator;
const Job = @import("../job.zig").Job;
const Scratch = @import("../scratch.zig").Scratch;
const Total = @import("grids.zig").Total;

/// The fewest rows that go to prefixes.zig at a time. It also gets rows for two windows, which pay for starting afresh.
const segment_rows = 1024;

pub inline fn need(samples: usize) usize {
    return @max(sliding.need, prefixes.need(samples));
}

pub noinline fn write(job: Job, total: Total) void {
    var accumulator: Accumulator = .over(job);
    var done: usize = 0;
    while (done < job.out.len) {
        if (!job.hasBounds()) done += sliding.write(job.after(done), total);
        if (done == job.out.len) return;
        const segment = job.part(done, @max(segment_rows, 2 * (job.end(done) - job.start(done))));
        prefixes.write(segment, total, &accumulator);
        done += segment.out.len;
    }
}

pub inline fn rmsNeed(samples: usize) usize {
    return Scratch.cellsFor(f64, samples) + need(samples);
}

pub noinline fn writeRms(job: Job) void {
    var squared = job;
    const squares = squared.scratch.take(f64, job.xs.len);
    squared.xs = squares;
    var at: usize = 0;
    while (at < squares.len) : (at += vectors.lanes) {
        const samples = vectors.loadPadded(job.xs, at, 0);
        vectors.storeClipped(squares, at, samples * samples);
    }
    write(squared, .mean);
    at = 0;
    while (at < job.out.len) : (at += vectors.lanes) {
        vectors.storeClipped(job.out, at, @sqrt(vectors.loadPadded(job.out, at, 0)));
    }
}
