//! A plane of prefixes: at each index, the total of some term over all the samples before it. The total of a window is
//! then the difference of two cells, whatever its bounds.

const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Scratch = @import("../scratch.zig").Scratch;
const Vector = vectors.Vector;
const lanes = vectors.lanes;

pub const Plane = struct {
    cells: []f64,
    running: vectors.RunningTotal = .from(0),

    /// The prefix of no samples ends the first vector, so that the others are stored on cache lines.
    const first_cell = lanes - 1;

    pub inline fn need(samples: usize) usize {
        return Scratch.cellsFor(f64, samples + 2 * lanes);
    }

    pub inline fn take(scratch: *Scratch, samples: usize) Plane {
        const cells = scratch.take(f64, samples + 2 * lanes);
        cells[first_cell] = 0;
        return .{ .cells = cells };
    }

    /// Takes in the terms of the samples from `at` on. The vectors must come in order.
    pub inline fn add(self: *Plane, at: usize, terms: Vector) void {
        vectors.store(self.cells, first_cell + 1 + at, self.running.add(terms));
    }

    pub inline fn prefixes(self: Plane) []const f64 {
        return self.cells[first_cell..];
    }
};

/// The windows of a vector of rows, for rows whose windows have one length.
pub const EqualWindows = struct {
    row: usize,
    length: usize,

    pub inline fn at(job: Job, row: usize) EqualWindows {
        return .{ .row = row, .length = job.window };
    }

    pub inline fn lengths(self: EqualWindows) Vector {
        return vectors.all(vectors.float(self.length));
    }

    pub inline fn totalsOf(self: EqualWindows, prefixes: []const f64) Vector {
        return vectors.load(prefixes, self.row + self.length) - vectors.load(prefixes, self.row);
    }
};

/// The same for rows that have bounds. Lanes beyond the last row repeat it.
pub const BoundedWindows = struct {
    const Indexes = @Vector(lanes, u32);

    starts: Indexes,
    ends: Indexes,

    pub inline fn at(job: Job, row: usize) BoundedWindows {
        const skipped: Indexes = @splat(@intCast(job.skipped));
        return .{ .starts = indexesAt(job.starts, row) - skipped, .ends = indexesAt(job.ends, row) - skipped };
    }

    inline fn indexesAt(bounds: []const u32, row: usize) Indexes {
        if (row + lanes <= bounds.len) return bounds[row..][0..lanes].*;
        var indexes: Indexes = undefined;
        inline for (0..lanes) |lane| indexes[lane] = bounds[@min(row + lane, bounds.len - 1)];
        return indexes;
    }

    pub inline fn lengths(self: BoundedWindows) Vector {
        return @floatFromInt(@as(@Vector(lanes, i32), @intCast(self.ends - self.starts)));
    }

    pub inline fn totalsOf(self: BoundedWindows, prefixes: []const f64) Vector {
        var before: Vector = undefined;
        var after: Vector = undefined;
        inline for (0..lanes) |lane| {
            before[lane] = prefixes[self.starts[lane]];
            after[lane] = prefixes[self.ends[lane]];
        }
        return after - before;
    }
};
