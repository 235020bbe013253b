//! Quantiles, ranks and the MAD. A run of about three windows is sorted once, and a window is then the set of its
//! samples' places in that order. The twin is pure/series/ranks.ts.

const std = @import("std");
const figures = @import("figures.zig");
const sets = @import("places.zig");
const sorting = @import("sort.zig");
const vectors = @import("../vectors.zig");
const Entry = sorting.Entry;
const Job = @import("../job.zig").Job;
const Scratch = @import("../scratch.zig").Scratch;
const float = vectors.float;

/// A run has at least this many samples, so that short windows share the cost of starting a sort.
const shortest_run = 64;

pub inline fn need(samples: usize) usize {
    const most = samples + sorting.batch;
    return 2 * Scratch.cellsFor(Entry, most) + Scratch.cellsFor(u32, most) + sets.need(most);
}

/// Some consecutive samples, in order.
const Run = struct {
    /// The index of its first sample in the job.
    first: usize,
    length: usize,
    /// How many of them are present. The gaps sort after those.
    present: usize,
    sorted: []const Entry,
    /// Where each sample stands in `sorted`.
    places: []const u32,
    /// As large as `sorted`, and free for any use.
    spare: []Entry,

    inline fn isPresent(self: Run, index: usize) bool {
        return self.places[index] < self.present;
    }
};

pub fn writeQuantiles(job: Job) void {
    write(Quantiles, job);
}

pub fn writeRanks(job: Job) void {
    write(Ranks, job);
}

pub fn writeMads(job: Job) void {
    write(Mads, job);
}

const Quantiles = struct {
    const Set = sets.Follower;
    const zeros_differ = true;

    inline fn start(_: Run) Quantiles {
        return .{};
    }

    inline fn figure(_: *Quantiles, job: Job, _: usize, run: Run, set: *Set, count: usize) f64 {
        const position = figures.positionOf(job.settings.q, float(count), job.settings.method);
        return figures.quantileOf(set, run.sorted, position);
    }
};

const Mads = struct {
    const Set = sets.Counter;
    const zeros_differ = true;

    /// The rank at which the half that is nearest to the median started in the window before.
    hint: isize = 0,

    inline fn start(_: Run) Mads {
        return .{};
    }

    inline fn figure(self: *Mads, _: Job, _: usize, run: Run, set: *Set, count: usize) f64 {
        return figures.madOf(.{ .set = set, .sorted = run.sorted }, @intCast(count), &self.hint);
    }
};

const Ranks = struct {
    const Set = sets.Counter;
    const zeros_differ = false;
    const Tie = extern struct { first: u32, last: u32 };

    /// For each place, the first and last places that have the same key.
    ties: []const Tie,

    fn start(run: Run) Ranks {
        const sorted = run.sorted;
        const ties = @as([*]Tie, @ptrCast(run.spare.ptr))[0..sorted.len];
        var first: usize = 0;
        var last = sorted.len - 1;
        // One pass goes up and the other down, side by side, so that neither waits for its own last step.
        for (0..sorted.len) |place| {
            const mirror = sorted.len - 1 - place;
            first = if (sorted[place].key == sorted[place -| 1].key) first else place;
            last = if (sorted[mirror].key == sorted[@min(mirror + 1, sorted.len - 1)].key) last else mirror;
            ties[place].first = @intCast(first);
            ties[mirror].last = @intCast(last);
        }
        return .{ .ties = ties };
    }

    inline fn figure(self: *Ranks, job: Job, row: usize, run: Run, set: *Set, _: usize) f64 {
        const own = job.first_own + row - run.first;
        if (own >= run.length or !run.isPresent(own)) return vectors.nan;
        const tie = self.ties[run.places[own]];
        const below: i64 = if (tie.first == 0) 0 else set.countUpTo(tie.first - 1);
        return @as(f64, @floatFromInt(below + set.countUpTo(tie.last) + 1)) / 2;
    }
};

noinline fn write(comptime Figure: type, job: Job) void {
    var scratch = job.scratch;
    const most = job.xs.len + sorting.batch;
    const arrays = [2][]Entry{ scratch.take(Entry, most), scratch.take(Entry, most) };
    const places = scratch.take(u32, most);
    var row: usize = 0;
    while (row < job.out.len) {
        const first = job.start(row);
        const length = job.end(row) - first;
        if (length == 0) {
            job.out[row] = vectors.nan;
            row += 1;
            continue;
        }
        const wanted = std.math.ceilPowerOfTwoAssert(usize, @max(shortest_run, 3 * length));
        const samples = job.xs[first..@min(job.xs.len, first + wanted)];
        const sorted, const spare = sorting.sort(samples, Figure.zeros_differ, arrays);
        for (sorted, 0..) |entry, place| places[entry.index] = @intCast(place);
        const run: Run = .{
            .first = first,
            .length = samples.len,
            .present = sorting.countPresent(sorted),
            .sorted = sorted,
            .places = places,
            .spare = spare,
        };
        row = writeRun(Figure, job, row, run, scratch.cells);
    }
}

/// Writes the rows from `from` on whose windows lie within the run, and gives the next row.
inline fn writeRun(comptime Figure: type, job: Job, from: usize, run: Run, cells: []f64) usize {
    const settings = job.settings.*;
    var figure: Figure = .start(run);
    var set: Figure.Set = .init(cells, run.sorted.len);
    var count: usize = 0;
    var start: usize = 0;
    var end: usize = 0;
    var row = from;
    while (row < job.out.len and job.end(row) - run.first <= run.length) : (row += 1) {
        // A gap changes the set by nothing, which spares a branch.
        while (run.first + end < job.end(row)) : (end += 1) {
            const is_present = @intFromBool(run.isPresent(end));
            set.change(run.places[end], is_present);
            count += is_present;
        }
        while (run.first + start < job.start(row)) : (start += 1) {
            const is_present = @intFromBool(run.isPresent(start));
            set.change(run.places[start], -@as(i32, is_present));
            count -= is_present;
        }
        const is_enough = float(count) >= settings.needed(vectors.Scalar{float(end - start)})[0];
        job.out[row] = if (is_enough) figure.figure(job, row, run, &set, count) else vectors.nan;
    }
    return row;
}
