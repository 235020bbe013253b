//! A merge sort with no branch on the data, so that its cost is the same for any order and distribution.

const std = @import("std");
const simd = @import("../simd.zig");
const sortable = @import("job.zig").sortable;

pub const Entry = extern struct { key: i64, index: u64 };

/// Entries come in whole runs of this many.
pub const run = 32;
/// The key of NaN, and of what fills the last run.
pub const gap = std.math.maxInt(i64);

/// Sorts the samples by key, with their indexes, and gives whichever of the two arrays holds the result.
/// `zero` is added to each sample: 0 makes the zeros equal, and -0 changes nothing.
pub noinline fn sort(samples: []const f64, zero: f64, first: [*]Entry, second: [*]Entry) []const Entry {
    const length = std.mem.alignForward(usize, samples.len, run);
    var at: usize = 0;
    while (at < length) : (at += run) sortRun(samples, at, zero, first + at);
    var source = first;
    var target = second;
    var width: usize = run;
    while (width < length) : (width *= 2) {
        at = 0;
        while (at + 2 * width <= length) : (at += 2 * width) mergeEqual(source + at, width, target + at);
        if (at < length) mergeAny(source[at..length], @min(width, length - at), target + at);
        std.mem.swap([*]Entry, &source, &target);
    }
    return source[0..length];
}

/// Each key's place is the number of smaller ones. It may read a run beyond the samples.
inline fn sortRun(samples: []const f64, at: usize, zero: f64, target: [*]Entry) void {
    const Keys = @Vector(run, i64);
    const values = @as(@Vector(run, f64), samples.ptr[at..][0..run].*) + @as(@Vector(run, f64), @splat(zero));
    const bits: Keys = @bitCast(values);
    const is_present = (values == values) & (std.simd.iota(i64, run) < @as(Keys, @splat(@intCast(samples.len - at))));
    const flips = @select(i64, bits < @as(Keys, @splat(0)), @as(Keys, @splat(gap)), @as(Keys, @splat(0)));
    const keys: [run]i64 = @select(i64, is_present, bits ^ flips, @as(Keys, @splat(gap)));
    var smaller: Keys = @splat(0);
    var other: usize = 0;
    while (other < run) : (other += 1) {
        smaller -= @select(i64, @as(Keys, @splat(keys[other])) < @as(Keys, keys), @as(Keys, @splat(-1)), @as(Keys, @splat(0)));
        simd.keepRolled(&other);
    }
    const places: [run]i64 = smaller;
    var ties: [run]u8 = @splat(0);
    for (keys, places, at..) |key, signed_place, index| {
        const place: usize = @intCast(signed_place);
        target[place + ties[place]] = .{ .key = key, .index = index };
        ties[place] += 1;
    }
}

/// Merges from both ends at once: two chains of dependencies, and no test of whether a side has run out.
inline fn mergeEqual(source: [*]const Entry, width: usize, target: [*]Entry) void {
    var left: usize = 0;
    var left_end: usize = width - 1;
    for (0..width) |step| {
        const right = width + step - left;
        const takes_left = @intFromBool(source[left].key <= source[right].key);
        target[step] = source[pick(takes_left, left, right)];
        left += takes_left;
        const right_end = 3 * width - 2 - step -% left_end;
        const takes_left_end = @intFromBool(source[left_end].key > source[right_end].key);
        target[2 * width - 1 - step] = source[pick(takes_left_end, left_end, right_end)];
        left_end -%= takes_left_end;
    }
}

fn mergeAny(source: []const Entry, middle: usize, target: [*]Entry) void {
    var left: usize = 0;
    var right = middle;
    while (left < middle and right < source.len) {
        const takes_left = @intFromBool(source[left].key <= source[right].key);
        target[left + right - middle] = source[pick(takes_left, left, right)];
        left += takes_left;
        right += 1 - takes_left;
    }
    const rest = if (left < middle) source[left..middle] else source[right..];
    for (rest, target + left + right - middle) |entry, *slot| @as(*volatile Entry, slot).* = entry;
}

inline fn pick(takes_first: u1, first: usize, second: usize) usize {
    if (takes_first == 1) {
        @branchHint(.unpredictable);
        return first;
    }
    return second;
}

pub inline fn valueOf(entry: Entry) f64 {
    return @bitCast(sortable(entry.key));
}
