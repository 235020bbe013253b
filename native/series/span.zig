//! The scan for windows whose length varies: those by age, and those that the ends of a series cut short. As in a
//! buffer, a window is a suffix of its front, a body and a prefix, and is cut afresh when its front has run out.

const std = @import("std");
const simd = @import("../simd.zig");
const statistics = @import("statistics.zig");
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;
const One = @import("tree.zig").One;
const Tree = @import("tree.zig").Tree;

const leaf = 64;
const longest_front = 2 * leaf;
const longest_prefix = 256;

inline fn sampleAt(comptime S: type, job: Job, index: usize) statistics.Sample(One) {
    return .{ .x = .{job.xs[index]}, .y = .{if (S.has_pairs) job.ys[index] else 0}, .index = job.origin + float(index) };
}

noinline fn fold(comptime S: type, job: *const Job, from: usize, to: usize, settings: statistics.Settings) [S.width]One {
    var state = S.begin(One, undefined);
    var index = from;
    while (index < to) : (index += 1) {
        simd.keepRolled(&index);
        S.add(One, &state, sampleAt(S, job.*, index), settings);
    }
    return state;
}

/// `S` must be careful. Gives the number of results, as `slide` does.
pub noinline fn span(comptime S: type, given: Job, settings: statistics.Settings) usize {
    var job = given;
    const starts = job.starts();
    const suffixes = job.take([S.width]One, longest_front);
    var tree: Tree(S) = .{ .nodes = @ptrCast(job.scratch) };
    var k: usize = 0;
    while (k < job.out.len) {
        const start = starts[k];
        var end = job.end(k);
        const front_leaves = start / leaf + 2;
        const front_end = @min(end, front_leaves * leaf);
        var suffix = S.begin(One, undefined);
        if (front_end < end) {
            const leaves = end / leaf;
            suffix = fold(S, &given, leaves * leaf, end, settings);
            while (tree.leaves < leaves) tree.push(fold(S, &given, tree.leaves * leaf, (tree.leaves + 1) * leaf, settings));
            if (front_leaves < leaves) suffix = S.merge(One, tree.range(front_leaves, leaves), suffix);
        }
        var index: usize = front_end;
        while (index > start) {
            index -= 1;
            simd.keepRolled(&index);
            S.add(One, &suffix, sampleAt(S, job, index), settings);
            suffixes[index - start] = suffix;
        }
        var prefix = S.begin(One, undefined);
        const stop = @min(job.out.len, k + longest_prefix);
        // Times that another thread changed on the way could make a start fall, so the test is of the difference.
        while (k < stop and starts[k] -% start < front_end - start) : (k += 1) {
            const state = S.join(One, suffixes[starts[k] - start], prefix);
            const count = state[S.width - 1];
            const is_enough = count >= statistics.all(One, job.needed(end - starts[k]));
            job.out[k] = @select(f64, is_enough, S.finish(One, state, count, settings), .{std.math.nan(f64)})[0];
            if (end == job.xs.len) continue;
            S.add(One, &prefix, sampleAt(S, job, end), settings);
            end += 1;
        }
    }
    return k;
}
