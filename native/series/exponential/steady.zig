//! The means of samples that all have the same shares. Each mean waits for the one before, so one chain is slow. But a
//! mean forgets where it started. So the rows are cut into parts, each lane starts its part from a guess, and each part
//! is then done again from its true start, only until it meets what its lane wrote. From there on the two are the same.

const recurrence = @import("recurrence.zig");
const transpose = @import("../transpose.zig");
const vectors = @import("../vectors.zig");
const Vector = vectors.Vector;
const all = vectors.all;
const lanes = vectors.lanes;

/// Enough to keep the CPU busy. Each further part would have to be done again at its start.
const parts = 8;
/// A guess is forgotten after about this many rows, divided by the new sample's share. Shorter parts would gain
/// nothing.
const rows_to_forget = 40;

pub const Step = struct {
    shares: recurrence.Shares,
    skips_gaps: bool,

    inline fn next(self: Step, mean: f64, sample: f64) f64 {
        if (sample != sample and self.skips_gaps) return mean;
        return recurrence.nextMean(mean, sample, self.shares);
    }
};

/// Writes the means that follow `mean`, and gives the last. There must be a sample.
pub noinline fn write(step: Step, mean: f64, samples: []const f64, out: []f64) f64 {
    // With an odd number of cache lines in each part, the lanes do not compete for the same lines of the cache.
    const part_rows = ((samples.len / (8 * parts) -| 1) | 1) * 8;
    const is_worth_lanes = vectors.float(part_rows) * step.shares.new >= rows_to_forget;
    if (!is_worth_lanes) return writeChain(step, mean, samples, out);

    writeParts(step, mean, samples, out, part_rows);
    for (1..parts) |part| {
        const first = part * part_rows;
        if (out[first - 1] != out[first - 1]) return writeChain(step, vectors.nan, samples[first..], out[first..]);
        mendPart(step, out[first - 1], samples[first..][0..part_rows], out[first..][0..part_rows]);
    }
    const done = parts * part_rows;
    return writeChain(step, out[done - 1], samples[done..], out[done..]);
}

noinline fn writeChain(step: Step, start: f64, samples: []const f64, out: []f64) f64 {
    var mean = start;
    for (samples, out, 0..) |sample, *result, row| {
        if (mean != mean) {
            vectors.fill(out[row..], vectors.nan);
            break;
        }
        mean = step.next(mean, sample);
        result.* = mean;
    }
    return mean;
}

noinline fn mendPart(step: Step, start: f64, samples: []const f64, out: []f64) void {
    var mean = start;
    for (samples, out) |sample, *result| {
        mean = step.next(mean, sample);
        if (@as(u64, @bitCast(mean)) == @as(u64, @bitCast(result.*))) return;
        result.* = mean;
    }
}

noinline fn writeParts(step: Step, start: f64, samples: []const f64, out: []f64, part_rows: usize) void {
    var guesses: [parts]f64 = undefined;
    inline for (&guesses, 0..) |*guess, part| {
        const sample = samples[part * part_rows];
        guess.* = if (part == 0) start else if (@abs(sample) < vectors.infinity) sample else 0;
    }
    var means: [parts / lanes]Vector = undefined;
    inline for (&means, 0..) |*vector, index| vector.* = vectors.load(&guesses, index * lanes);

    var row: usize = 0;
    while (row < part_rows) : (row += lanes) {
        inline for (&means, 0..) |*vector, index| {
            const first = index * lanes * part_rows + row;
            vector.* = writeSquare(step, vector.*, samples[first..], out[first..], part_rows);
        }
    }
}

/// Takes each lane a vector of rows further, and gives the new means. It takes the usual step for all of them, and then
/// looks whether that was right.
inline fn writeSquare(step: Step, starts: Vector, samples: []const f64, out: []f64, stride: usize) Vector {
    var square: transpose.Square = undefined;
    inline for (&square, 0..) |*vector, lane| vector.* = vectors.load(samples, lane * stride);
    square = transpose.transposed(square);
    var means = starts;
    var has_stalled: vectors.Mask = @splat(false);
    inline for (&square) |*vector| {
        const values = vector.*;
        const next = recurrence.stepped(means, values, all(step.shares.new));
        has_stalled |= (@abs(next - means) < all(recurrence.smallest_normal)) & (values != means);
        const is_skipped = (values != values) & @as(vectors.Mask, @splat(step.skips_gaps));
        means = @select(f64, is_skipped, means, next);
        vector.* = means;
    }
    // The usual step never comes back from an infinity or a NaN, so the last means show if there was one.
    const has_left_range = !(@abs(means) < all(vectors.infinity)) & (starts == starts);
    if (vectors.any(has_stalled | has_left_range)) {
        @branchHint(.unlikely);
        return writeSquareWithCare(step, starts, samples, out, stride);
    }
    inline for (transpose.transposed(square), 0..) |vector, lane| vectors.store(out, lane * stride, vector);
    return means;
}

noinline fn writeSquareWithCare(step: Step, starts: Vector, samples: []const f64, out: []f64, stride: usize) Vector {
    var means: [lanes]f64 = starts;
    for (&means, 0..) |*mean, lane| {
        mean.* = writeChain(step, mean.*, samples[lane * stride ..][0..lanes], out[lane * stride ..][0..lanes]);
    }
    return means;
}
