//! One piece of a series, as src/kernels/series_layout.ts lays it out in a work area.

const simd = @import("../simd.zig");

/// A scan cuts a window into chunks of at most this many samples.
pub const longest_chunk = 128;
/// The lanes of the widest instruction set.
const most_lanes = 8;
/// A scan may read this far beyond the samples, and write this far beyond the results: a chunk for each lane, what the
/// last of them reaches, and a few rows.
pub const slack = (most_lanes + 2) * longest_chunk + 3 * most_lanes;
/// The cells of the smallest page of memory.
const page = 512;
/// The furthest that a scan fetches ahead in its own piece, which is within the slack.
const fetch_distance = most_lanes * longest_chunk;

/// The first cells of the work area. Those up to `scratch` are offsets in cells. `later` is the number of
/// samples that follow the piece's own in memory.
pub const Header = extern struct { xs: f64, ys: f64, out: f64, weights: f64, starts: f64, ends: f64, scratch: f64, held: f64, count: f64, window: f64, first: f64, origin: f64, least: f64, skips_nan: f64, option: f64, q: f64, later: f64 };

pub const Job = struct {
    xs: []const f64,
    ys: [*]const f64,
    out: []f64,
    /// The next piece's samples, or as nearly as the memory goes on.
    upcoming: [*]const f64,
    weights: [*]const f64,
    scratch: [*]f64,
    /// Result k is of the `window` samples from k on. If that is 0, it is of those from `starts[k]` up to `ends[k]`,
    /// neither of which ever falls.
    window: usize,
    starts: [*]const u32,
    ends: [*]const u32,
    /// Result k belongs to the sample `first + k`.
    first: usize,
    /// The index of `xs[0]` in the whole series.
    origin: f64,
    /// The fewest samples that must be present.
    least: f64,
    skips_nan: bool,
    /// The ddof, a quantile's method, or whether the newest of equal extremes wins.
    option: f64,
    /// The quantile, or the sum of the weights.
    q: f64,

    pub noinline fn read(work: [*]f64, xs: [*]const f64, ys: [*]const f64, out: [*]f64) Job {
        const header: *const Header = @ptrCast(work);
        return .{
            .xs = (xs + whole(header.xs))[0..whole(header.held)],
            .ys = ys + whole(header.ys),
            .out = (out + whole(header.out))[0..whole(header.count)],
            .upcoming = xs + whole(header.xs + @min(header.held, header.later)),
            .weights = work + whole(header.weights),
            .scratch = work + whole(header.scratch),
            .window = whole(header.window),
            .starts = @ptrCast(work + whole(header.starts)),
            .ends = @ptrCast(work + whole(header.ends)),
            .first = whole(header.first),
            .origin = header.origin,
            .least = header.least,
            .skips_nan = header.skips_nan != 0,
            .option = header.option,
            .q = header.q,
        };
    }

    /// The same job without its first results. Its windows must be of one length.
    pub inline fn after(job: Job, count: usize) Job {
        var rest = job;
        rest.xs = job.xs[count..];
        rest.ys += count;
        rest.upcoming += count;
        rest.out = job.out[count..];
        rest.origin += float(count);
        return rest;
    }

    /// Takes `count` values of `T` off the front of the scratch area.
    pub fn take(job: *Job, comptime T: type, count: usize) [*]align(8) T {
        defer job.scratch += cellsFor(T, count);
        return @ptrCast(job.scratch);
    }

    /// Touches each page that a scan will fetch from and that may not have been used yet. Such a page is not there
    /// until it is touched, and fetching from it can take many times as long as the figure itself.
    pub inline fn touchPages(job: Job) void {
        const last = job.out.len + fetch_distance;
        var at: usize = 0;
        while (at < last + page) : (at += page) job.out.ptr[@min(at, last)] = 0;
        for ([_][*]const volatile f64{ job.xs.ptr, job.ys }) |samples| {
            inline for (0..fetch_distance / page + 1) |index| _ = samples[job.xs.len + index * page];
        }
    }

    /// Called at result k of a scan, it fetches later results and the next piece's samples behind the arithmetic.
    pub inline fn prefetch(job: Job, k: usize) void {
        @prefetch(job.upcoming + k, .{ .locality = 2 });
        prefetchResult(job.out.ptr + k);
    }

    pub inline fn start(job: Job, k: usize) usize {
        return if (job.window > 0) k else job.starts[k];
    }

    pub inline fn end(job: Job, k: usize) usize {
        return if (job.window > 0) k + job.window else job.ends[k];
    }

    /// How many samples must be present in a window of this length.
    pub inline fn needed(job: Job, length: usize) f64 {
        return if (job.skips_nan) job.least else simd.higher(@as(@Vector(1, f64), .{float(length)}), .{job.least})[0];
    }
};

/// The cells that `Job.take` takes, which are whole cache lines. Each scan has a `need` that adds these up.
pub inline fn cellsFor(comptime T: type, count: usize) usize {
    return (count * @sizeOf(T) + 63) / 64 * 8;
}

pub inline fn prefetchResult(result: [*]const f64) void {
    @prefetch(result + fetch_distance, .{ .locality = 2 });
}

/// For a scan that is the first to read its samples: fetches those that it will want a step later.
pub inline fn prefetchSoon(sample: [*]const f64) void {
    @prefetch(sample + longest_chunk * simd.row_lanes, .{});
}

pub inline fn whole(cell: f64) usize {
    return @intCast(@as(i64, @intFromFloat(cell)));
}

pub inline fn float(count: usize) f64 {
    return @floatFromInt(@as(i64, @intCast(count)));
}

/// An integer that sorts as the float does, with -0 before 0. Applied to its own result, it gives the bits back.
pub inline fn sortable(bits: i64) i64 {
    return bits ^ @as(i64, @intCast(@as(u64, @bitCast(bits >> 63)) >> 1));
}
