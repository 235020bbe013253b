//! The quickest scan, for a variance or a figure of pairs in windows of one length, with nothing odd among the samples.
//!
//! The rows are cut into blocks. The last samples of a block's first window are its core, and lie in every window of
//! the block. With their mean as the one reference, a window's sums are simply those of a suffix of the first window,
//! plus those of a prefix of the samples after it (van Herk; Gil and Werman). The twin is pure/series/spread_blocks.ts.

const transpose = @import("../transpose.zig");
const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Sample = @import("../statistics/sample.zig").Sample(Vector);
const Scratch = @import("../scratch.zig").Scratch;
const Settings = @import("../job.zig").Settings;
const Vector = vectors.Vector;
const all = vectors.all;
const float = vectors.float;
const lanes = vectors.lanes;

/// A lane takes as many blocks at a time as fit in so many rows, so that they stay in the first-level cache.
const strip_rows = 128;
/// It takes at least so many, since the first window of each strip is read twice.
const strip_blocks = 3;
/// Beyond this, the roundings of one long sum would not stay within the promise.
const longest_window = 8192;
/// A sum of squares above this may overflow on its way to a figure.
const largest_squares = 1e280;

/// An outlier in the core multiplies the error by up to window / core. In a short window one sample will do, and keeps
/// the sums of whole numbers exact.
inline fn coreOf(window: usize) usize {
    return if (window <= strip_rows) 1 else window / 8;
}

pub inline fn need(comptime Statistic: fn (type) type, window: usize) usize {
    if (window == 0 or window > longest_window) return 0;
    const Partial = Statistic(Vector);
    const rows = @max(strip_rows, strip_blocks * window);
    return transpose.Input(Partial.has_pairs).need(rows + window) + Scratch.cellsFor(Partial.Sums, window);
}

/// Says whether it has done the job. It gives up at a gap, an infinity or an overflow.
pub noinline fn tryWrite(comptime Statistic: fn (type) type, job: Job) bool {
    const Partial = Statistic(Vector);
    const window = job.window;
    if (job.hasBounds() or window > longest_window) return false;
    const longest_block = window + 1 - coreOf(window);
    const longest_strip = @max(strip_blocks, strip_rows / longest_block) * longest_block;
    var scratch = job.scratch;
    const input: transpose.Input(Partial.has_pairs) = .take(&scratch, longest_strip + window);
    // Each result takes the place of a sample that has been used for the last time.
    const results = input.xs;
    const prefixes = scratch.take(Partial.Sums, longest_block);

    // The rounds share the rows evenly, so that the last one has few idle lanes.
    const rounds = (job.out.len - 1) / (lanes * longest_strip) + 1;
    const strip = (job.out.len - 1) / (lanes * rounds) + 1;
    var done: usize = 0;
    while (done < job.out.len) : (done += lanes * strip) {
        input.read(job, done, strip, strip + window - 1);
        var row: usize = 0;
        while (row < strip) : (row += longest_block) {
            const rows = @min(longest_block, strip - row);
            const block_results = results[row..][0..rows];
            const upcoming: transpose.Upcoming = .of(job, done + lanes * row, lanes * strip);
            const block_input = input.after(row);
            if (!scanBlock(Partial, block_input, window, prefixes, block_results, job.settings.*, upcoming)) return false;
        }
        transpose.scatter(results, job.out[done..], strip);
    }
    return true;
}

/// Writes the results of one block in each lane, and says whether all its sums were in range.
inline fn scanBlock(
    comptime Partial: type,
    input: transpose.Input(Partial.has_pairs),
    window: usize,
    prefixes: []align(8) Partial.Sums,
    results: transpose.Strips,
    settings: Settings,
    upcoming: transpose.Upcoming,
) bool {
    const reference = meanOfCore(input, window);
    var prefix: Partial.Sums = .zero;
    prefixes[0] = prefix;
    for (prefixes[1..results.len], window..) |*stored, index| {
        prefix.add(input.at(index).minus(reference));
        stored.* = prefix;
    }
    if (!vectors.every(prefix.size() <= all(largest_squares))) return false;

    var suffix: Partial.Sums = .zero;
    var row = window;
    while (row > results.len) {
        row -= 1;
        suffix.add(input.at(row).minus(reference));
    }
    while (row > 0) {
        row -= 1;
        suffix.add(input.at(row).minus(reference));
        const whole: Partial = .of(all(float(window)), reference, suffix.plus(prefixes[row]));
        results[row] = whole.figure(settings);
        upcoming.fetch(Partial.has_pairs, lanes * (results.len - row));
    }
    return vectors.every(suffix.size() <= all(largest_squares));
}

/// It goes by the deviations from one sample, so that a constant core gives exactly that constant.
inline fn meanOfCore(input: anytype, window: usize) Sample {
    const core = coreOf(window);
    const last = input.at(window - 1);
    if (core == 1) return last;
    var sum: Sample = .{ .x = all(0), .y = all(0) };
    for (window - core..window) |index| sum = sum.plus(input.at(index).minus(last));
    return last.plus(sum.over(all(float(core))));
}
