//! The scan for windows with any bounds, such as those by age and those that the ends of a series cut short. As in a
//! buffer, a window is a suffix of its front, a body and a prefix, and is cut afresh when its front has run out.

const std = @import("std");
const simd = @import("../simd.zig");
const statistics = @import("statistics.zig");
const Job = @import("job.zig").Job;
const cellsFor = @import("job.zig").cellsFor;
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

pub inline fn need(comptime S: type, held: usize) usize {
    return cellsFor([S.width]One, longest_front) + Tree(S).need(held / leaf);
}

/// `S` must be careful.
pub noinline fn scan(comptime S: type, given: Job, settings: statistics.Settings) void {
    var job = given;
    const suffixes = job.take([S.width]One, longest_front);
    var tree: Tree(S) = .{ .nodes = @ptrCast(job.scratch) };
    var k: usize = 0;
    while (k < job.out.len) {
        const start = job.start(k);
        var end = job.end(k);
        if (start == end) {
            job.out[k] = std.math.nan(f64);
            k += 1;
            continue;
        }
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
        const last_end = end + longest_prefix;
        while (k < job.out.len and job.start(k) < front_end and job.end(k) < last_end) : (k += 1) {
            while (end < job.end(k)) : (end += 1) {
                simd.keepRolled(&end);
                S.add(One, &prefix, sampleAt(S, job, end), settings);
            }
            const state = S.join(One, suffixes[job.start(k) - start], prefix);
            const count = state[S.width - 1];
            const is_enough = count >= statistics.all(One, job.needed(end - job.start(k)));
            job.out[k] = @select(f64, is_enough, S.finish(One, state, count, settings), .{std.math.nan(f64)})[0];
        }
    }
}
