//! Quantiles and ranks. A stretch of about three windows is sorted once, and a window is then the set of its samples'
//! places in that order.

const std = @import("std");
const sorting = @import("sort.zig");
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;
const Counter = @import("places.zig").Counter;
const Follower = @import("places.zig").Follower;

const Method = enum { linear, lower, higher, midpoint, nearest_rank };

pub noinline fn ranks(comptime wants_rank: bool, given: Job) void {
    var job = given;
    const starts = job.starts();
    const most = job.xs.len + sorting.run;
    const entries = [2][*]sorting.Entry{ job.take(sorting.Entry, most), job.take(sorting.Entry, most) };
    const places = job.take(u32, most);
    const method: Method = @fromBackingInt(@intCast(@as(u3, @intFromFloat(job.option))));
    var k: usize = 0;
    while (k < job.out.len) {
        const base = starts[k];
        const size = @max(64, std.math.ceilPowerOfTwoAssert(usize, 3 * (job.end(k) - base)));
        const samples = job.xs[base..@min(job.xs.len, base + size)];
        const sorted = sorting.sort(samples, if (wants_rank) 0.0 else -0.0, entries[0], entries[1]);
        for (sorted, 0..) |entry, place| places[entry.index] = @intCast(place);
        // The array that the sort has finished with.
        const ties: [*][2]u32 = @ptrCast(entries[@intFromBool(sorted.ptr == entries[0])]);
        if (wants_rank) findTies(sorted, ties);

        var set = (if (wants_rank) Counter else Follower).init(job.scratch, sorted.len);
        var count: usize = 0;
        var start: usize = 0;
        var end: usize = 0;
        while (k < job.out.len and job.end(k) - base <= samples.len) : (k += 1) {
            while (base + end < job.end(k)) : (end += 1) {
                const is_present = @intFromBool(samples[end] == samples[end]);
                set.change(places[end], is_present);
                count += is_present;
            }
            while (base + start < starts[k]) : (start += 1) {
                const is_present = @intFromBool(samples[start] == samples[start]);
                set.change(places[start], -@as(i32, is_present));
                count -= is_present;
            }
            job.out[k] = std.math.nan(f64);
            if (float(count) < job.needed(end - start)) continue;
            if (!wants_rank) {
                job.out[k] = quantile(&set, sorted, positionOf(job.q, float(count), method));
            } else if (samples[end - 1] == samples[end - 1]) {
                const first, const last = ties[places[end - 1]];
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

// These two are as in src/kernels/figures.ts.

inline fn positionOf(q: f64, count: f64, method: Method) f64 {
    const position = q * (count - 1);
    if (method == .linear) return position;
    return switch (method) {
        .lower => floor(position),
        .higher => ceil(position),
        .midpoint => (floor(position) + ceil(position)) / 2,
        else => if (q == 0) 0 else ceil(q * count) - 1,
    };
}

inline fn quantile(set: *Follower, sorted: []const sorting.Entry, position: f64) f64 {
    const fraction = position - floor(position);
    const low = sorting.valueOf(sorted[set.seek(@intFromFloat(position))]);
    if (fraction == 0) return low;
    const high = sorting.valueOf(sorted[set.next()]);
    const between = if (high - low < std.math.inf(f64)) low + (high - low) * fraction else low * (1 - fraction) + high * fraction;
    return if (low == high) high else between;
}

// For numbers from 0 on. SSE2 has no instruction for these, and there is no libc.

inline fn floor(value: f64) f64 {
    return @floatFromInt(@as(i64, @intFromFloat(value)));
}

inline fn ceil(value: f64) f64 {
    return floor(value) + float(@intFromBool(floor(value) < value));
}
