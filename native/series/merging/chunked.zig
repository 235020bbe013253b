//! The scan for windows of one length, with any samples. The series is cut into chunks, and a window is a suffix of one
//! chunk, a middle of whole chunks, and a prefix of the next (van Herk; Gil and Werman). A short window is one chunk
//! long, and has no middle. No partial adds up more than two chunks one sample at a time, so errors stay small.

const middles = @import("middles.zig");
const transpose = @import("../transpose.zig");
const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Scratch = @import("../scratch.zig").Scratch;
const Vector = vectors.Vector;
const lanes = vectors.lanes;

const longest_chunk = 128;

/// How a window is cut.
const Cut = struct {
    chunk: usize,
    middle_chunks: usize,
    /// The samples of a chunk's first window that come before its middle. They include what whole chunks leave over.
    front: usize,

    /// The chunks are as long as they may be, and leave as little over as they can.
    inline fn of(window: usize) Cut {
        const chunks = (window - 1) / longest_chunk + 1;
        const chunk = window / chunks;
        const middle_chunks = window / chunk - 1;
        return .{ .chunk = chunk, .middle_chunks = middle_chunks, .front = window - middle_chunks * chunk - 1 };
    }
};

pub inline fn need(comptime Statistic: fn (type) type, samples: usize) usize {
    const Partial = Statistic(Vector);
    const Input = transpose.Input(Partial.has_pairs);
    return Input.need(2 * longest_chunk) + Input.need(longest_chunk) + transpose.stripsNeed(longest_chunk) +
        Scratch.cellsFor(Partial, longest_chunk) + middles.Middles(Statistic).need(mostChunks(samples));
}

/// The chunks of a long window have over half the longest length, and idle lanes add a few.
inline fn mostChunks(samples: usize) usize {
    return samples / (longest_chunk / 2) + 2 * lanes;
}

pub noinline fn write(comptime Statistic: fn (type) type, job: Job) void {
    const Partial = Statistic(Vector);
    const Input = transpose.Input(Partial.has_pairs);
    const settings = job.settings.*;
    const needed = settings.needed(vectors.all(vectors.float(job.window)));
    const cut: Cut = .of(job.window);
    const chunk = cut.chunk;
    const strip = if (cut.middle_chunks > 0) chunk else longest_chunk / chunk * chunk;
    var scratch = job.scratch;
    const older: Input = .take(&scratch, 2 * longest_chunk);
    const newer: Input = .take(&scratch, longest_chunk);
    const results = transpose.takeStrips(&scratch, longest_chunk);
    const prefixes = scratch.take(Partial, longest_chunk)[0..chunk];
    var middle: middles.Middles(Statistic) = .take(&scratch, cut.middle_chunks, mostChunks(job.xs.len));

    var taken: usize = 0;
    while (taken < cut.middle_chunks) : (taken += lanes) {
        newer.read(job, cut.front + taken * chunk, chunk, chunk);
        writePrefixes(Partial, newer, prefixes);
        middle.push(&prefixes[chunk - 1], @min(lanes, cut.middle_chunks - taken));
    }
    var done: usize = 0;
    while (done < job.out.len) : (done += lanes * strip) {
        older.read(job, done, strip, strip - chunk + cut.front);
        newer.read(job, done + job.window - 1, strip, strip);
        var first: usize = 0;
        while (first < strip) : (first += chunk) {
            writePrefixes(Partial, newer.after(first), prefixes);
            var suffix: Partial = if (cut.middle_chunks > 0) middle.next(&prefixes[chunk - 1]) else .empty;
            const upcoming: transpose.Upcoming = .of(job, done + lanes * first, lanes * strip);
            var row = cut.front;
            while (row >= chunk) : (row -= 1) suffix.add(older.at(first + row - 1));
            while (true) : (row -= 1) {
                const whole = suffix.join(prefixes[row]);
                results[first + row] = vectors.where(whole.count >= needed, whole.figure(settings), vectors.nan);
                upcoming.fetch(Partial.has_pairs, lanes * (chunk - row));
                if (row == 0) break;
                suffix.add(older.at(first + row - 1));
            }
        }
        transpose.scatter(results, job.out[done..], strip);
    }
}

/// Prefix k is the partial of the first k + 1 samples.
noinline fn writePrefixes(comptime Partial: type, input: anytype, prefixes: []align(8) Partial) void {
    var prefix: Partial = .empty;
    for (prefixes, 0..) |*stored, index| {
        prefix.add(input.at(index));
        stored.* = prefix;
    }
}
