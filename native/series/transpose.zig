//! A scan is one long chain of additions, so it cannot spread one window over a vector. Each lane takes a strip of the
//! series instead. The strips follow one another, and are transposed on the way in and out.

const simd = @import("../simd.zig");
const vectors = @import("vectors.zig");
const Job = @import("job.zig").Job;
const Sample = @import("statistics/sample.zig").Sample;
const Scratch = @import("scratch.zig").Scratch;
const Vector = vectors.Vector;
const lanes = vectors.lanes;

/// Lane j of vector k is of the kth sample, or row, of strip j. There is room for `lanes` more vectors than are used.
pub const Strips = []align(8) Vector;
pub const Square = [lanes]Vector;

pub inline fn stripsNeed(length: usize) usize {
    return Scratch.cellsFor(Vector, length + lanes);
}

pub inline fn takeStrips(scratch: *Scratch, length: usize) Strips {
    return scratch.take(Vector, length + lanes);
}

/// The strips of a job's xs, and of its ys if the statistic is of pairs.
pub fn Input(comptime has_pairs: bool) type {
    return struct {
        const Self = @This();

        xs: Strips,
        ys: Strips,

        pub inline fn need(length: usize) usize {
            return stripsNeed(length) * if (has_pairs) 2 else 1;
        }

        pub inline fn take(scratch: *Scratch, length: usize) Self {
            const xs = takeStrips(scratch, length);
            return .{ .xs = xs, .ys = if (has_pairs) takeStrips(scratch, length) else xs };
        }

        /// Reads `length` samples for each lane. Those of the first start at `from`, and the others `stride` apart.
        pub inline fn read(self: Self, job: Job, from: usize, stride: usize, length: usize) void {
            gather(self.xs, job.xs[@min(from, job.xs.len)..], stride, length);
            if (has_pairs) gather(self.ys, job.ys[@min(from, job.ys.len)..], stride, length);
        }

        pub inline fn after(self: Self, count: usize) Self {
            return .{ .xs = self.xs[count..], .ys = self.ys[count..] };
        }

        pub inline fn at(self: Self, index: usize) Sample(Vector) {
            return .{ .x = self.xs[index], .y = if (has_pairs) self.ys[index] else self.xs[index] };
        }
    };
}

/// The transposes touch memory in bursts, and at many places, which a CPU does not foresee. So a scan asks for this
/// round's results and the next round's samples while it works.
pub const Upcoming = struct {
    xs: [*]const f64,
    ys: [*]const f64,
    out: [*]const f64,

    /// `row` is as far into the job as the scan is, and a round is the rows of one strip in each lane.
    pub inline fn of(job: Job, row: usize, round_rows: usize) Upcoming {
        const sample = row + round_rows + job.window;
        return .{ .xs = job.xs.ptr + sample, .ys = job.ys.ptr + sample, .out = job.out.ptr + row };
    }

    pub inline fn fetch(self: Upcoming, comptime has_pairs: bool, at: usize) void {
        @prefetch(self.xs + at, .{ .locality = 2 });
        if (has_pairs) @prefetch(self.ys + at, .{ .locality = 2 });
        @prefetch(self.out + at, .{ .locality = 2 });
    }
};

/// Samples beyond the end read as 0. They only ever reach rows that do not exist.
noinline fn gather(strips: Strips, samples: []const f64, stride: usize, length: usize) void {
    var at: usize = 0;
    while (at < length) : (at += lanes) {
        var square: Square = undefined;
        if ((lanes - 1) * stride + at + lanes <= samples.len) {
            inline for (&square, 0..) |*vector, lane| vector.* = vectors.load(samples, lane * stride + at);
        } else {
            inline for (&square, 0..) |*vector, lane| vector.* = vectors.loadPadded(samples, lane * stride + at, 0);
        }
        strips[at..][0..lanes].* = transposed(square);
    }
}

/// Writes `stride` results from each lane, as far as there are rows. The last square goes first, since it may run on
/// into the next lane's rows, which are then written over.
pub noinline fn scatter(strips: Strips, out: []f64, stride: usize) void {
    var at = vectors.wholeVectors(stride);
    while (at > 0) {
        at -= lanes;
        const square = transposed(strips[at..][0..lanes].*);
        if ((lanes - 1) * stride + at + lanes <= out.len) {
            inline for (square, 0..) |vector, lane| vectors.store(out, lane * stride + at, vector);
        } else {
            inline for (square, 0..) |vector, lane| vectors.storeClipped(out, lane * stride + at, vector);
        }
    }
}

/// Swaps single lanes across the diagonal, then pairs of them, and then fours.
pub inline fn transposed(square: Square) Square {
    @setEvalBranchQuota(10_000);
    var result = square;
    comptime var distance = 1;
    inline while (distance < lanes) : (distance *= 2) {
        const before = result;
        inline for (&result, 0..) |*vector, index| {
            const first = index & ~@as(usize, distance);
            const picks = comptime picksFor(index, distance);
            vector.* = simd.keepWhole(@shuffle(f64, before[first], before[first + distance], picks));
        }
    }
    return result;
}

fn picksFor(comptime index: usize, comptime distance: usize) [lanes]i32 {
    var picks: [lanes]i32 = undefined;
    for (&picks, 0..) |*pick, lane| {
        const source: i32 = (lane & ~distance) | (index & distance);
        pick.* = if (lane & distance == 0) source else ~source;
    }
    return picks;
}
