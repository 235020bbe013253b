//! Quantiles, ranks and the MAD. A stretch of about three windows is sorted once, and a window is then the set of its
//! samples' places in that order.

const std = @import("std");
const sorting = @import("sort.zig");
const Job = @import("job.zig").Job;
const cellsFor = @import("job.zig").cellsFor;
const float = @import("job.zig").float;
const Figure = @import("../contract.zig").Figure;
const Counter = @import("places.zig").Counter;
const Follower = @import("places.zig").Follower;

const Method = enum { linear, lower, higher, midpoint, nearest_rank, nearest };

/// A stretch has at least this many samples, so that short windows share the cost of starting a sort.
const shortest_stretch = 64;

pub inline fn need(held: usize) usize {
    const most = held + sorting.run;
    return 2 * cellsFor(sorting.Entry, most) + cellsFor(u32, most) + @import("places.zig").need(most);
}

pub noinline fn ranks(comptime figure: Figure, given: Job) void {
    var job = given;
    const wants_rank = figure == .rank;
    const most = job.xs.len + sorting.run;
    const entries = [2][*]sorting.Entry{ job.take(sorting.Entry, most), job.take(sorting.Entry, most) };
    const places = job.take(u32, most);
    const method: Method = @fromBackingInt(@intCast(@as(u3, @intFromFloat(job.option))));
    var nearest_from: isize = 0;
    var k: usize = 0;
    while (k < job.out.len) {
        const base = job.start(k);
        const size = std.math.ceilPowerOfTwoAssert(usize, @max(shortest_stretch, 3 * (job.end(k) - base)));
        const samples = job.xs[base..@min(job.xs.len, base + size)];
        if (job.end(k) == base) {
            job.out[k] = std.math.nan(f64);
            k += 1;
            continue;
        }
        const sorted = sorting.sort(samples, if (wants_rank) 0.0 else -0.0, entries[0], entries[1]);
        for (sorted, 0..) |entry, place| places[entry.index] = @intCast(place);
        // The array that the sort has finished with.
        const ties: [*][2]u32 = @ptrCast(entries[@intFromBool(sorted.ptr == entries[0])]);
        if (wants_rank) findTies(sorted, ties);

        var set = (if (figure == .quantile) Follower else Counter).init(job.scratch, sorted.len);
        var count: usize = 0;
        var start: usize = 0;
        var end: usize = 0;
        while (k < job.out.len and job.end(k) - base <= samples.len) : (k += 1) {
            while (base + end < job.end(k)) : (end += 1) {
                const is_present = @intFromBool(samples[end] == samples[end]);
                set.change(places[end], is_present);
                count += is_present;
            }
            while (base + start < job.start(k)) : (start += 1) {
                const is_present = @intFromBool(samples[start] == samples[start]);
                set.change(places[start], -@as(i32, is_present));
                count -= is_present;
            }
            job.out[k] = std.math.nan(f64);
            if (float(count) < job.needed(end - start)) continue;
            const own = (job.first + k) -% base;
            if (figure == .quantile) {
                job.out[k] = quantile(&set, sorted, positionOf(job.q, float(count), method));
            } else if (figure == .mad) {
                job.out[k] = mad(.{ .set = &set, .sorted = sorted.ptr }, @intCast(count), &nearest_from);
            } else if (own < samples.len and samples[own] == samples[own]) {
                const first, const last = ties[places[own]];
                const below = if (first == 0) 0 else set.countUpTo(first - 1);
                job.out[k] = @as(f64, @floatFromInt(@as(i64, below) + set.countUpTo(last) + 1)) / 2;
            }
        }
    }
}

/// For each place, the first and last places that have the same key.
fn findTies(sorted: []const sorting.Entry, ties: [*][2]u32) void {
    var first: usize = 0;
    var last = sorted.len - 1;
    for (0..sorted.len) |place| {
        const mirror = sorted.len - 1 - place;
        first = if (sorted[place].key == sorted[place -| 1].key) first else place;
        last = if (sorted[mirror].key == sorted[@min(mirror + 1, sorted.len - 1)].key) last else mirror;
        ties[place][0] = @intCast(first);
        ties[mirror][1] = @intCast(last);
    }
}

// The rest is as in src/kernels/figures.ts.

inline fn positionOf(q: f64, count: f64, method: Method) f64 {
    const position = q * (count - 1);
    if (method == .linear) return position;
    return switch (method) {
        .lower => floor(position),
        .higher => ceil(position),
        .midpoint => (floor(position) + ceil(position)) / 2,
        .nearest => (position + 0x1p52) - 0x1p52,
        else => if (q == 0) 0 else ceil(q * count) - 1,
    };
}

inline fn quantile(set: *Follower, sorted: []const sorting.Entry, position: f64) f64 {
    const fraction = position - floor(position);
    const low = sorting.valueOf(sorted[set.seek(@intFromFloat(position))]);
    if (fraction == 0) return low;
    return interpolate(low, sorting.valueOf(sorted[set.next()]), fraction);
}

inline fn interpolate(low: f64, high: f64, fraction: f64) f64 {
    const between = if (high - low < std.math.inf(f64)) low + (high - low) * fraction else low * (1 - fraction) + high * fraction;
    return if (low == high) high else between;
}

/// A window's samples by rank.
const Ordered = struct {
    set: *const Counter,
    sorted: [*]const sorting.Entry,

    inline fn at(self: Ordered, rank: isize) f64 {
        return sorting.valueOf(self.sorted[self.set.select(@intCast(rank))]);
    }
};

/// `from` is where the half of the samples nearest to the median started last time, and is searched for from there.
inline fn mad(ordered: Ordered, count: isize, from: *isize) f64 {
    const half = (count + 1) >> 1;
    const is_even = count & 1 == 0;
    const median = if (is_even) interpolate(ordered.at(half - 1), ordered.at(half), 0.5) else ordered.at(half - 1);
    if (median - median != 0) return std.math.nan(f64);
    // The half starts from `low` up to `high`. The samples next to it, and at its ends, are as far off as these.
    var low: isize = 0;
    var high = count - half;
    var before = std.math.inf(f64);
    var after = before;
    var first: f64 = 0;
    var last: f64 = 0;
    var guess = from.*;
    var stride: isize = 1;
    while (low < high) : (stride *= 2) {
        const probe = if (guess >= low and guess < high) guess else (low + high) >> 1;
        const left = median - ordered.at(probe);
        const right = ordered.at(probe + half) - median;
        if (left <= right) {
            high, first, after, guess = .{ probe, left, right, guess - stride };
        } else low, before, last, guess = .{ probe + 1, left, right, guess + stride };
    }
    from.* = low;
    if (low == count - half) first = median - ordered.at(low);
    if (low == 0) last = ordered.at(half - 1) - median;
    const farthest = if (first > last) first else last;
    return @abs(if (is_even) interpolate(farthest, if (before < after) before else after, 0.5) else farthest);
}

// For numbers from 0 on. SSE2 has no instruction for these, and there is no libc.

inline fn floor(value: f64) f64 {
    return @floatFromInt(@as(i64, @intFromFloat(value)));
}

inline fn ceil(value: f64) f64 {
    return floor(value) + float(@intFromBool(floor(value) < value));
}
