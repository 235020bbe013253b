//! Largest-Triangle-Three-Buckets (Steinarsson, 2013): the twin of src/kernels/series/triangles.ts, step for step, so
//! that both choose the same points.

const std = @import("std");
const native = @import("../contract.zig");
const vectors = @import("vectors.zig");
const all = vectors.all;
const float = vectors.float;
const lanes = vectors.lanes;

/// A mean adds up so many interleaved sums on every CPU, since their number sets how it rounds.
const chains = 8;

const Point = struct { x: f64, y: f64 };

/// Writes the indexes of `width` of the `count` points, where 3 <= width < count. Without times, x is the index.
pub fn chooseTriangles(
    ys: native.UserArray,
    times: native.UserArray,
    chosen: native.UserArray,
    count: u32,
    width: u32,
    has_times: u32,
) callconv(.c) void {
    const values = native.elements(f64, ys)[0..count];
    const indexes = native.elements(u32, chosen)[0..width];
    if (has_times == 0) return choose(false, values, values, indexes);
    choose(true, native.elements(f64, times)[0..count], values, indexes);
}

noinline fn choose(comptime has_times: bool, xs: []const f64, ys: []const f64, chosen: []u32) void {
    var previous: usize = 0;
    var start: usize = 1;
    var end = borderOf(1, ys.len, chosen.len);
    chosen[0] = 0;
    for (chosen[1 .. chosen.len - 1], 0..) |*index, bucket| {
        const next_end = borderOf(bucket + 2, ys.len, chosen.len);
        const before: Point = .{ .x = if (has_times) xs[previous] else float(previous), .y = ys[previous] };
        const middle = if (has_times) meanOf(xs[end..next_end]) else float(end + next_end - 1) / 2;
        const after: Point = .{ .x = middle, .y = meanOf(ys[end..next_end]) };
        previous = largest(has_times, xs[0..end], ys[0..end], start, before, after);
        index.* = @intCast(previous);
        start = end;
        end = next_end;
    }
    chosen[chosen.len - 1] = @intCast(ys.len - 1);
}

/// Where a bucket starts. The last point is a bucket of its own.
inline fn borderOf(bucket: usize, count: usize, width: usize) usize {
    if (bucket >= width - 2) return count - 1 + (bucket - (width - 2));
    return vectors.whole(float(bucket) * (float(count - 2) / float(width - 2))) + 1;
}

inline fn meanOf(values: []const f64) f64 {
    var sums: @Vector(chains, f64) = @splat(0);
    var at: usize = 0;
    while (at + chains <= values.len) : (at += chains) sums += values[at..][0..chains].*;
    var sum: f64 = 0;
    inline for (0..chains) |chain| sum += sums[chain];
    for (values[at..]) |value| sum += value;
    return sum / float(values.len);
}

/// The first of the points from `start` on that makes the largest triangle with the other two.
inline fn largest(
    comptime has_times: bool,
    xs: []const f64,
    ys: []const f64,
    start: usize,
    before: Point,
    after: Point,
) usize {
    var best_areas = all(-1);
    var best_places = all(float(start));
    var places = all(float(start)) + std.simd.iota(f64, lanes);
    var at = start;
    while (at < ys.len) : (at += lanes) {
        const x = if (has_times) vectors.loadPadded(xs, at, 0) else places;
        const y = vectors.loadPadded(ys, at, vectors.nan);
        const rise = all(before.x - after.x) * (y - all(before.y));
        const areas = @abs(rise - (all(before.x) - x) * all(after.y - before.y));
        const wins = areas > best_areas;
        best_areas = @select(f64, wins, areas, best_areas);
        best_places = @select(f64, wins, places, best_places);
        places += all(lanes);
    }
    var best_area: f64 = -1;
    var best_place = float(start);
    inline for (0..lanes) |lane| {
        const is_older_tie = best_areas[lane] == best_area and best_places[lane] < best_place;
        if (best_areas[lane] > best_area or is_older_tie) {
            best_area = best_areas[lane];
            best_place = best_places[lane];
        }
    }
    return vectors.whole(best_place);
}
