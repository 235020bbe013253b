//! The scan for windows of one fixed length (van Herk; Gil and Werman). The samples are cut into chunks, and a window
//! is a suffix of one chunk, any whole chunks after it, and a prefix of the next. A scan is one long chain of
//! dependencies, so each vector lane takes its own chunks, which are transposed into rows on the way in and out.

const std = @import("std");
const simd = @import("../simd.zig");
const statistics = @import("statistics.zig");
const Job = @import("job.zig").Job;
const float = @import("job.zig").float;
const Middles = @import("middles.zig").Middles;
const all = statistics.all;

const lanes = simd.row_lanes;
const Row = simd.Row;
const Rows = [*]align(8) Row;
const longest_chunk = 128;

inline fn transposed(square: [lanes]Row) [lanes]Row {
    var rows = square;
    comptime var distance = 1;
    inline while (distance < lanes) : (distance *= 2) {
        const before = rows;
        inline for (&rows, 0..) |*row, index| {
            const low = index & ~@as(usize, distance);
            const mask = comptime picks: {
                var picks: [lanes]i32 = undefined;
                for (&picks, 0..) |*pick, lane| {
                    const source: i32 = (lane & ~@as(usize, distance)) | (index & distance);
                    pick.* = if (lane & distance == 0) source else ~source;
                }
                break :picks picks;
            };
            row.* = simd.keepWhole(@shuffle(f64, before[low], before[low + distance], mask));
        }
    }
    return rows;
}

/// Lane j of row k becomes `samples[j * stride + k]`. It may do up to a vector more.
noinline fn gather(rows: Rows, samples: [*]const f64, stride: usize, count: usize) void {
    var k: usize = 0;
    while (k < count) : (k += lanes) {
        var square: [lanes]Row = undefined;
        inline for (&square, 0..) |*row, lane| row.* = samples[lane * stride + k ..][0..lanes].*;
        inline for (transposed(square), 0..) |row, index| rows[k + index] = row;
    }
}

/// The reverse, for `stride` rows. The last go first, since what they write beyond their lane is not wanted.
noinline fn scatter(rows: Rows, out: [*]f64, stride: usize) void {
    var k = std.mem.alignForward(usize, stride, lanes);
    while (k > 0) {
        k -= lanes;
        var square: [lanes]Row = undefined;
        inline for (&square, 0..) |*row, index| row.* = rows[k + index];
        inline for (transposed(square), 0..) |row, lane| out[lane * stride + k ..][0..lanes].* = row;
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

/// Every window of the job must have its full length.
pub noinline fn slide(comptime S: type, given: Job, asked: statistics.Settings) void {
    var job = given;
    const settings = asked.copy();
    const window = job.window();
    const chunk = window / ((window + longest_chunk - 1) / longest_chunk);
    const whole_chunks = window / chunk - 1;
    // A suffix also takes in what whole chunks leave over of the window.
    const reach = chunk + window % chunk - 1;
    const stride = if (whole_chunks == 0) longest_chunk / chunk * chunk else chunk;
    const needed = all(Row, job.needed(window));

    const older = Input(S.has_pairs).take(&job, 2 * longest_chunk);
    const newer = if (whole_chunks == 0) older.after(reach) else Input(S.has_pairs).take(&job, longest_chunk);
    const prefixes = job.take([S.varying]Row, longest_chunk);
    // Each result takes the place of a row that has been used up.
    const results = older.xs;
    var middles: Middles(S) = .init(&job, whole_chunks);

    const start = job.first - job.behind;
    var taken: usize = 0;
    while (taken < whole_chunks) : (taken += lanes) {
        newer.load(job, start + reach + taken * chunk, chunk, chunk);
        middles.push(scanSeldom(S, newer, newer.at(0), chunk, prefixes, settings), @min(lanes, whole_chunks - taken));
    }
    var done: usize = 0;
    var fetched: usize = 0;
    while (done < job.out.len) : (done += lanes * stride) {
        older.load(job, start + done, stride, if (whole_chunks == 0) stride + reach else reach);
        if (whole_chunks > 0) newer.load(job, start + done + window - 1, stride, stride);
        var row: usize = 0;
        while (row < stride) : (row += chunk) {
            var reference = newer.at(row);
            const total = scanPrefixes(S, newer.after(row), reference, chunk, prefixes, settings);
            var suffix = if (whole_chunks > 0) middles.next(total) else S.begin(Row, reference);
            if (whole_chunks > 0 and !S.is_careful) {
                // With one reference for the whole window, its parts simply add up.
                const are_far = S.areFar(Row, suffix, reference);
                if (@reduce(.Or, are_far)) {
                    // Lanes beyond the samples hold anything, and must not change the results of the others.
                    const mean = S.meanOf(Row, suffix);
                    reference.x = @select(f64, are_far, mean.x, reference.x);
                    reference.y = @select(f64, are_far, mean.y, reference.y);
                    _ = scanSeldom(S, newer.after(row), reference, chunk, prefixes, settings);
                }
                suffix = S.join(Row, S.begin(Row, reference), suffix);
            }
            var k = reach;
            while (k >= chunk) : (k -= 1) S.add(Row, &suffix, older.at(row + k - 1), settings);
            while (true) : (k -= 1) {
                var state = if (S.is_careful) S.join(Row, suffix, prefixes[k]) else suffix;
                if (!S.is_careful) inline for (0..S.varying) |cell| {
                    state[cell] += prefixes[k][cell];
                };
                const count = if (S.is_careful) state[S.width - 1] else all(Row, float(window));
                const result = S.finish(Row, state, count, settings);
                // The CPU cannot foresee the strides of the transposes.
                job.prefetch(fetched);
                fetched += lanes;
                results[row + k] = if (S.is_careful) @select(f64, count >= needed, result, all(Row, std.math.nan(f64))) else result;
                if (k == 0) break;
                S.add(Row, &suffix, older.at(row + k - 1), settings);
            }
        }
        scatter(results, job.out.ptr + done, stride);
    }
}

/// Gives the state of the whole chunk.
inline fn scanPrefixes(comptime S: type, input: anytype, reference: statistics.Sample(Row), count: usize, prefixes: [*]align(8) [S.varying]Row, settings: statistics.Settings) [S.width]Row {
    var state = S.begin(Row, reference);
    var k: usize = 0;
    while (k < count) : (k += 1) {
        simd.keepRolled(&k);
        S.add(Row, &state, input.at(k), settings);
        inline for (0..S.varying) |cell| prefixes[k][cell] = state[cell];
    }
    // This spares the loop from counting.
    if (!S.is_careful) state[S.width - 1] = all(Row, float(count));
    return state;
}

noinline fn scanSeldom(comptime S: type, input: anytype, reference: statistics.Sample(Row), count: usize, prefixes: [*]align(8) [S.varying]Row, settings: statistics.Settings) [S.width]Row {
    return scanPrefixes(S, input, reference, count, prefixes, settings.copy());
}
