//! A merge sort with no branch on the data, so that its cost is the same for any order and distribution.

const std = @import("std");
const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");

pub const Entry = extern struct {
    /// It sorts as the sample does.
    key: i64,
    index: u64,

    pub inline fn value(self: Entry) f64 {
        return @bitCast(vectors.sortable(1, .{self.key})[0]);
    }
};

/// So many entries are sorted by counting before any merge, and entries come in whole batches.
pub const batch = 32;
/// The key of a gap, and of what fills the last batch.
const gap_key = std.math.maxInt(i64);

/// Sorts the samples, with their indexes. Gives the array that holds the result, and then the other.
pub noinline fn sort(samples: []const f64, zeros_differ: bool, arrays: [2][]Entry) [2][]Entry {
    const length = std.mem.alignForward(usize, samples.len, batch);
    var source = arrays[0][0..length];
    var target = arrays[1][0..length];
    var at: usize = 0;
    while (at < length) : (at += batch) sortBatch(samples, at, zeros_differ, source[at..][0..batch]);
    var width: usize = batch;
    while (width < length) : (width *= 2) {
        at = 0;
        while (at + 2 * width <= length) : (at += 2 * width) mergeHalves(source[at..], width, target[at..]);
        if (at < length) mergeAny(source[at..], @min(width, length - at), target[at..]);
        std.mem.swap([]Entry, &source, &target);
    }
    return .{ source, target };
}

pub inline fn countPresent(sorted: []const Entry) usize {
    var count = sorted.len;
    while (count > 0 and sorted[count - 1].key == gap_key) count -= 1;
    return count;
}

/// Each key's place is the number of smaller ones, plus that of the equal ones before it.
inline fn sortBatch(samples: []const f64, first: usize, zeros_differ: bool, target: *[batch]Entry) void {
    const Keys = @Vector(batch, i64);
    const lanes = vectors.lanes;
    // Adding 0 turns -0 into 0, and adding -0 changes nothing.
    const zero = vectors.all(if (zeros_differ) -0.0 else 0.0);
    var keys: [batch]i64 = undefined;
    inline for (0..batch / lanes) |index| {
        const values = vectors.loadPadded(samples, first + index * lanes, vectors.nan) + zero;
        const sortable = vectors.sortable(lanes, @bitCast(values));
        const gap_keys: vectors.Bits = @splat(gap_key);
        keys[index * lanes ..][0..lanes].* = @select(i64, values == values, sortable, gap_keys);
    }
    var smaller: Keys = @splat(0);
    var other: usize = 0;
    while (other < batch) : (other += 1) {
        const is_smaller = @as(Keys, @splat(keys[other])) < @as(Keys, keys);
        smaller -= @select(i64, is_smaller, @as(Keys, @splat(-1)), @as(Keys, @splat(0)));
        simd.keepRolled(&other);
    }
    var ties: [batch]u8 = @splat(0);
    for (keys, @as([batch]i64, smaller), first..) |key, smaller_count, index| {
        const place: usize = @intCast(smaller_count);
        target[place + ties[place]] = .{ .key = key, .index = index };
        ties[place] += 1;
    }
}

/// Merges two parts of the same `width`, from both ends at once. That makes two chains that the CPU can overlap, and
/// neither can run out of a part.
inline fn mergeHalves(source: []const Entry, width: usize, target: []Entry) void {
    var left: usize = 0;
    var left_end: usize = width - 1;
    for (0..width) |step| {
        const right = width + step - left;
        const takes_left = source[left].key <= source[right].key;
        target[step] = source[pick(takes_left, left, right)];
        left += @intFromBool(takes_left);
        const right_end = 3 * width - 2 - step -% left_end;
        const takes_left_end = source[left_end].key > source[right_end].key;
        target[2 * width - 1 - step] = source[pick(takes_left_end, left_end, right_end)];
        left_end -%= @intFromBool(takes_left_end);
    }
}

fn mergeAny(source: []const Entry, middle: usize, target: []Entry) void {
    var left: usize = 0;
    var right = middle;
    while (left < middle and right < source.len) {
        const takes_left = source[left].key <= source[right].key;
        target[left + right - middle] = source[pick(takes_left, left, right)];
        left += @intFromBool(takes_left);
        right += @intFromBool(!takes_left);
    }
    const rest = if (left < middle) source[left..middle] else source[right..];
    // Volatile, since there is no libc to have a memcpy.
    for (rest, target[left + right - middle ..]) |entry, *slot| @as(*volatile Entry, slot).* = entry;
}

inline fn pick(takes_first: bool, first: usize, second: usize) usize {
    if (takes_first) {
        @branchHint(.unpredictable);
        return first;
    }
    return second;
}
