//! The scan for windows of one fixed length (van Herk; Gil and Werman). The samples are cut into chunks, and a window
//! is a suffix of one chunk, any whole chunks after it, and a prefix of the next. A scan is one long chain of
//! dependencies, so each vector lane takes its own chunks, which are transposed into rows on the way in and out.

const std = @import("std");
const simd = @import("../simd.zig");
const squares = @import("square.zig");
const statistics = @import("statistics.zig");
const surveys = @import("survey.zig");
const Job = @import("job.zig").Job;
const cellsFor = @import("job.zig").cellsFor;
const float = @import("job.zig").float;
const prefetchResult = @import("job.zig").prefetchResult;
const prefetchSoon = @import("job.zig").prefetchSoon;
const Middles = @import("middles.zig").Middles;
const longest_chunk = @import("job.zig").longest_chunk;
const chunkOf = @import("middles.zig").chunkOf;
const all = statistics.all;

const lanes = simd.row_lanes;
const Row = simd.Row;
const Rows = [*]align(8) Row;

/// Lane j of row k becomes `samples[j * stride + k]`. It may do up to a vector more.
noinline fn gather(rows: Rows, samples: [*]const f64, stride: usize, count: usize) void {
    var k: usize = 0;
    while (k < count) : (k += lanes) {
        inline for (squares.load(samples + k, stride), 0..) |row, index| rows[k + index] = row;
    }
}

/// The reverse, for `stride` rows. The last go first, since what they write beyond their lane is not wanted.
noinline fn scatter(rows: Rows, out: [*]f64, stride: usize) void {
    var k = std.mem.alignForward(usize, stride, lanes);
    while (k > 0) {
        k -= lanes;
        var square: squares.Square = undefined;
        inline for (&square, 0..) |*row, index| row.* = rows[k + index];
        squares.store(square, out + k, stride);
    }
}

/// Transposed samples: x, and for pairs y.
fn Input(comptime has_pairs: bool) type {
    return struct {
        xs: Rows,
        ys: Rows,

        inline fn take(job: *Job, count: usize) @This() {
            return .{ .xs = job.take(Row, count + lanes), .ys = job.take(Row, if (has_pairs) count + lanes else 0) };
        }

        inline fn load(self: @This(), job: Job, from: usize, stride: usize, count: usize) void {
            gather(self.xs, job.xs.ptr + from, stride, count);
            if (has_pairs) gather(self.ys, job.ys + from, stride, count);
        }

        inline fn after(self: @This(), rows: usize) @This() {
            return .{ .xs = self.xs + rows, .ys = self.ys + rows };
        }

        inline fn at(self: @This(), row: usize) statistics.Sample(Row) {
            return .{ .x = self.xs[row], .y = if (has_pairs) self.ys[row] else self.xs[row] };
        }
    };
}

pub inline fn need(comptime S: type, held: usize) usize {
    const inputs = cellsFor(Row, 2 * longest_chunk + lanes) + cellsFor(Row, longest_chunk + lanes);
    return (if (S.has_pairs) 2 else 1) * inputs + cellsFor([S.varying]Row, longest_chunk) + Middles(S).need(held);
}

/// The job's windows must have one length. Gives the number of results written, since the plain variant
/// stops short of a sample that needs care. That variant is only for a spread, over a window of one chunk.
pub noinline fn scan(comptime S: type, given: Job, asked: statistics.Settings) usize {
    var job = given;
    const settings = asked.copy();
    const window = job.window;
    const chunk = if (S.is_careful) chunkOf(window) else window;
    const whole_chunks = if (S.is_careful) window / chunk - 1 else 0;
    // A suffix also takes in what whole chunks leave over of the window.
    const reach = window - whole_chunks * chunk - 1;
    const stride = if (whole_chunks == 0) longest_chunk / chunk * chunk else chunk;
    const needed = all(Row, job.needed(window));
    if (!S.is_careful and !surveys.hasOrdinaryEnds(&given, S.has_pairs, stride)) return 0;

    const older = Input(S.has_pairs).take(&job, 2 * longest_chunk);
    const newer = if (whole_chunks == 0) older.after(reach) else Input(S.has_pairs).take(&job, longest_chunk);
    const prefixes = job.take([S.varying]Row, longest_chunk);
    // Each result takes the place of a row that has been used up.
    const results = older.xs;
    var middles: Middles(S) = .init(&job, whole_chunks);

    var taken: usize = 0;
    while (taken < whole_chunks) : (taken += lanes) {
        newer.load(job, reach + taken * chunk, chunk, chunk);
        middles.push(scanPrefixes(S, job, newer, chunk, prefixes, 0, settings), @min(lanes, whole_chunks - taken));
    }
    var done: usize = 0;
    var fetched: usize = 0;
    while (done < job.out.len) : (done += lanes * stride) {
        older.load(job, done, stride, if (whole_chunks == 0) stride + reach else reach);
        if (whole_chunks > 0) newer.load(job, done + window - 1, stride, stride);
        var sizes = all(Row, 0);
        var row: usize = 0;
        while (row < stride) : (row += chunk) {
            const total = scanPrefixes(S, job, newer.after(row), chunk, prefixes, window + fetched, settings);
            if (!S.is_careful) sizes += S.sizeOf(Row, total);
            var suffix = if (whole_chunks > 0) middles.next(total) else S.begin(Row, newer.at(row));
            var k = reach;
            while (S.is_careful and k >= chunk) : (k -= 1) S.add(Row, &suffix, older.at(row + k - 1), settings);
            while (true) : (k -= 1) {
                var state = if (S.is_careful) S.join(Row, suffix, prefixes[k]) else suffix;
                if (!S.is_careful) inline for (0..S.varying) |cell| {
                    state[cell] += prefixes[k][cell];
                };
                const count = if (S.is_careful) state[S.width - 1] else all(Row, float(window));
                const result = S.finish(Row, state, count, settings);
                // The CPU cannot foresee the strides of the transposes.
                if (S.is_careful) job.prefetch(fetched) else prefetchResult(job.out.ptr + fetched);
                fetched += lanes;
                results[row + k] = if (S.is_careful) @select(f64, count >= needed, result, all(Row, std.math.nan(f64))) else result;
                if (k == 0) break;
                S.add(Row, &suffix, older.at(row + k - 1), settings);
            }
        }
        if (!S.is_careful and !surveys.areOrdinary(job, sizes, window - 1 + done, stride)) return done;
        scatter(results, job.out.ptr + done, stride);
    }
    return job.out.len;
}

/// Gives the state of the whole chunk. With no survey before it, the plain variant fetches the samples after `fetched`.
inline fn scanPrefixes(comptime S: type, job: Job, input: anytype, count: usize, prefixes: [*]align(8) [S.varying]Row, fetched: usize, settings: statistics.Settings) [S.width]Row {
    var state = S.begin(Row, input.at(0));
    var k: usize = 0;
    while (k < count) : (k += 1) {
        simd.keepRolled(&k);
        if (!S.is_careful) prefetchSoon(job.xs.ptr + fetched + k * lanes);
        if (!S.is_careful and S.has_pairs) prefetchSoon(job.ys + fetched + k * lanes);
        S.add(Row, &state, input.at(k), settings);
        inline for (0..S.varying) |cell| prefixes[k][cell] = state[cell];
    }
    return state;
}
