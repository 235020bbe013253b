//! The scan for windows with any bounds, such as those by age and those that the ends of a series cut short. As in a
//! buffer, a window is a suffix of its front, a body and a prefix, and is cut afresh when its front has run out. It
//! takes one row at a time. The twin is pure/series/scan.ts.

const trees = @import("tree.zig");
const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Scalar = vectors.Scalar;
const Scratch = @import("../scratch.zig").Scratch;

/// The samples under a leaf of the tree. A front ends at the second border of a leaf, so it is never very short.
const leaf_length = 64;
const longest_front = 2 * leaf_length;
/// A longer prefix would lose too many digits to an outlier at its start.
const longest_prefix = 256;

pub inline fn need(comptime Statistic: fn (type) type, samples: usize) usize {
    const Partial = Statistic(Scalar);
    return Scratch.cellsFor(Partial, longest_front) + trees.Tree(Partial).need(samples / leaf_length);
}

pub noinline fn write(comptime Statistic: fn (type) type, job: Job) void {
    const Partial = Statistic(Scalar);
    const settings = job.settings.*;
    var scratch = job.scratch;
    const suffixes = scratch.take(Partial, longest_front);
    var tree: trees.Tree(Partial) = .take(&scratch, job.xs.len / leaf_length);
    var row: usize = 0;
    while (row < job.out.len) {
        const cut_start = job.start(row);
        const cut_end = job.end(row);
        if (cut_start == cut_end) {
            job.out[row] = vectors.nan;
            row += 1;
            continue;
        }
        const front_end = @min(cut_end, (cut_start / leaf_length + 2) * leaf_length);
        var suffix = bodyOf(Partial, job, &tree, front_end, cut_end);
        var index = front_end;
        while (index > cut_start) {
            index -= 1;
            suffix.add(Partial.sampleAt(job, index));
            suffixes[index - cut_start] = suffix;
        }

        var prefix: Partial = .empty;
        var end = cut_end;
        while (row < job.out.len and job.start(row) < front_end and job.end(row) < cut_end + longest_prefix) {
            while (end < job.end(row)) : (end += 1) prefix.add(Partial.sampleAt(job, end));
            const whole = suffixes[job.start(row) - cut_start].join(prefix);
            const needed = settings.needed(Scalar{vectors.float(end - job.start(row))});
            job.out[row] = vectors.where(whole.count >= needed, whole.figure(settings), vectors.nan)[0];
            row += 1;
        }
    }
}

/// The partial of the samples from `from`, which is the border of a leaf unless there are none, up to `to`.
noinline fn bodyOf(comptime Partial: type, job: Job, tree: *trees.Tree(Partial), from: usize, to: usize) Partial {
    if (from == to) return .empty;
    const first_leaf = from / leaf_length;
    const end_leaf = to / leaf_length;
    const rest = partialOf(Partial, job, end_leaf * leaf_length, to);
    if (first_leaf == end_leaf) return rest;
    while (tree.leaves < end_leaf) {
        tree.push(partialOf(Partial, job, tree.leaves * leaf_length, (tree.leaves + 1) * leaf_length));
    }
    return trees.merge(tree.range(first_leaf, end_leaf), rest);
}

noinline fn partialOf(comptime Partial: type, job: Job, from: usize, to: usize) Partial {
    var partial: Partial = .empty;
    for (from..to) |index| partial.add(Partial.sampleAt(job, index));
    return partial;
}
