//! A block of a series, whose first windows reach back into the tail of the blocks before it.

const native = @import("../contract.zig");
const jobs = @import("job.zig");
const rolls = @import("roll.zig");
const copyCells = @import("../copy.zig").copyCells;
const Job = jobs.Job;
const UserArray = native.UserArray;

/// Writes a result for each sample of a block of one series, and moves the tail on to the end of that block. The
/// `Request` has the block as its samples and its rows, and the length of the tail as `first_own`. Beside what the
/// figure needs, the scratch must have the cache lines that two tails fill.
pub fn rollAfterTail(work: [*]f64, kept: UserArray, xs: UserArray, out: UserArray) callconv(.c) void {
    const settings = jobs.settingsOf(work);
    const samples = native.elements(f64, xs);
    var job = jobs.jobOf(&settings, work, samples, samples, native.elements(f64, out));
    const block = job.xs;
    const tail = native.elements(f64, kept)[0..job.first_own];
    const seam_rows = @min(tail.len, block.len);
    const seam = job.scratch.take(f64, tail.len + seam_rows);
    copyCells(seam[0..tail.len], tail);
    copyCells(seam[tail.len..], block[0..seam_rows]);
    rollOver(job, seam, job.out[0..seam_rows]);
    rollOver(job, block, job.out[seam_rows..]);
    const newest = if (block.len > tail.len) block else seam;
    copyCells(tail, newest[newest.len - tail.len ..]);
}

/// Writes the results of the windows that start at the first sample, at the second, and so on.
inline fn rollOver(job: Job, samples: []const f64, out: []f64) void {
    if (out.len == 0) return;
    var part = job;
    part.xs = samples[0 .. out.len + job.window - 1];
    part.ys = part.xs;
    part.out = out;
    rolls.rollFullWindows(part);
}
