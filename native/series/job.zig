//! One piece of a series, as src/kernels/native/series.ts lays it out in a work area.

const std = @import("std");
const simd = @import("../simd.zig");

/// The first cells of the work area. `xs`, `ys`, `times`, `out` and `scratch` are offsets in cells.
const Header = extern struct { xs: f64, ys: f64, times: f64, out: f64, scratch: f64, held: f64, first: f64, count: f64, origin: f64, behind: f64, ahead: f64, duration: f64, least: f64, skips_nan: f64, option: f64, q: f64 };

pub const Job = struct {
    /// The samples at hand. Every plane may be read, and `out` written, a little beyond its end.
    xs: []const f64,
    ys: [*]const f64,
    times: [*]const f64,
    /// Result k is for the window around sample `first + k`.
    out: []f64,
    first: usize,
    scratch: [*]f64,
    /// How far a window reaches on either side of its sample. With a `duration`, that decides where it starts.
    behind: usize,
    ahead: usize,
    duration: f64,
    /// The fewest samples that must be present.
    least: f64,
    skips_nan: bool,
    /// The ddof, or a quantile's method.
    option: f64,
    q: f64,
    /// The index of `xs[0]` in the whole series.
    origin: f64,

    pub noinline fn read(work: [*]f64, xs: [*]const f64, ys: [*]const f64, out: [*]f64) Job {
        const header: *const Header = @ptrCast(work);
        return .{
            .xs = (xs + whole(header.xs))[0..whole(header.held)],
            .ys = ys + whole(header.ys),
            .times = work + whole(header.times),
            .out = (out + whole(header.out))[0..whole(header.count)],
            .first = whole(header.first),
            .scratch = work + whole(header.scratch),
            .behind = whole(header.behind),
            .ahead = whole(header.ahead),
            .duration = header.duration,
            .least = header.least,
            .skips_nan = header.skips_nan != 0,
            .option = header.option,
            .q = header.q,
            .origin = header.origin,
        };
    }

    /// The same job for only some of its results.
    pub fn part(job: Job, from: usize, to: usize) Job {
        var result = job;
        result.first += from;
        result.out = job.out[from..to];
        return result;
    }

    /// Takes `count` values of `T` off the front of the scratch area, in whole cache lines.
    pub fn take(job: *Job, comptime T: type, count: usize) [*]align(8) T {
        defer job.scratch += (count * @sizeOf(T) + 63) / 64 * 8;
        return @ptrCast(job.scratch);
    }

    /// The full length of a count window.
    pub inline fn window(job: Job) usize {
        return job.behind + job.ahead + 1;
    }

    /// From which result up to which the windows have that length.
    pub fn fullWindows(job: Job) [2]usize {
        const from = if (job.duration > 0) job.out.len else @min(job.behind -| job.first, job.out.len);
        return .{ from, @max(from, @min(job.xs.len -| (job.first + job.ahead), job.out.len)) };
    }

    /// Called at result k of a scan, it fetches later results and the next piece's samples behind the arithmetic.
    pub inline fn prefetch(job: Job, k: usize) void {
        @prefetch(job.xs.ptr + job.xs.len + k, .{ .locality = 2 });
        prefetchResult(job.out.ptr + k);
    }

    /// Where the window of result k ends.
    pub inline fn end(job: Job, k: usize) usize {
        return @min(job.first + k + job.ahead + 1, job.xs.len);
    }

    /// How many samples must be present in a window of this length.
    pub inline fn needed(job: Job, length: usize) f64 {
        return if (job.skips_nan) job.least else simd.higher(@as(@Vector(1, f64), .{float(length)}), .{job.least})[0];
    }

    /// Where each result's window starts. None is past its own sample, whatever the times are.
    pub noinline fn starts(job: *Job) [*]const u32 {
        const lanes = 8;
        const Times = @Vector(lanes, f64);
        const Starts = @Vector(lanes, i64);
        const result = job.take(u32, job.out.len + lanes);
        var start: usize = 0;
        var k: usize = 0;
        while (k < job.out.len) : (k += lanes) {
            const own = @as(Starts, @splat(@intCast(job.first + k))) + std.simd.iota(i64, lanes);
            var found: Starts = @max(own - @as(Starts, @splat(@intCast(job.behind))), @as(Starts, @splat(0)));
            if (job.duration > 0) {
                // Eight windows at a time count the times that are too old for them: one branch for eight results.
                const last = job.first + @min(k + lanes, job.out.len) - 1;
                const cutoffs = @as(Times, job.times[job.first + k ..][0..lanes].*) - @as(Times, @splat(job.duration));
                found = @splat(@intCast(start));
                while (start < last and job.times[start] <= job.times[last] - job.duration) : (start += 1) {
                    found -= @select(i64, @as(Times, @splat(job.times[start])) <= cutoffs, @as(Starts, @splat(-1)), @as(Starts, @splat(0)));
                }
                found = @min(found, own);
            }
            result[k..][0..lanes].* = @as(@Vector(lanes, u32), @intCast(found));
        }
        return result;
    }
};

pub inline fn prefetchResult(result: [*]const f64) void {
    @prefetch(result + 2048, .{ .locality = 2 });
}

/// For a scan that is the first to read its samples: fetches those that it will want a step later.
pub inline fn prefetchSoon(sample: [*]const f64) void {
    @prefetch(sample + 128 * simd.row_lanes, .{});
}

inline fn whole(cell: f64) usize {
    return @intCast(@as(i64, @intFromFloat(cell)));
}

pub inline fn float(count: usize) f64 {
    return @floatFromInt(@as(i64, @intCast(count)));
}

/// An integer that sorts as the float does, with -0 before 0. Applied to its own result, it gives the bits back.
pub inline fn sortable(bits: i64) i64 {
    return bits ^ @as(i64, @intCast(@as(u64, @bitCast(bits >> 63)) >> 1));
}
