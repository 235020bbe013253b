//! The exponentially weighted figures of some rows of a series: the twin of src/kernels/pure/series/exponential.ts.

const std = @import("std");
const native = @import("../../contract.zig");
const contract = @import("../contract.zig");
const fade = @import("fade.zig");
const recurrence = @import("recurrence.zig");
const steady = @import("steady.zig");
const vectors = @import("../vectors.zig");
const correlationOf = @import("../statistics/pairs.zig").correlationOf;
const whole = vectors.whole;

/// The rows go through the whole recurrence so many at a time. Between blocks, a quicker way is looked for.
const block_rows = 64;

/// A `Recurrence`, in the parts that its arithmetic works on.
const State = struct {
    weights: recurrence.Weights,
    x: recurrence.Side,
    y: recurrence.Side,
    covariance: f64,

    inline fn load(cells: contract.Recurrence) State {
        return .{
            .weights = .{
                .total = cells.total_weight,
                .count = cells.count,
                .evenness = cells.evenness,
                .since_sample = .{ .kept = cells.kept, .lost = cells.lost },
            },
            .x = .{ .mean = cells.x_mean, .residual = cells.x_residual, .variance = cells.x_variance },
            .y = .{ .mean = cells.y_mean, .residual = cells.y_residual, .variance = cells.y_variance },
            .covariance = cells.covariance,
        };
    }

    inline fn stored(state: State) contract.Recurrence {
        return .{
            .total_weight = state.weights.total,
            .count = state.weights.count,
            .evenness = state.weights.evenness,
            .kept = state.weights.since_sample.kept,
            .lost = state.weights.since_sample.lost,
            .x_mean = state.x.mean,
            .x_residual = state.x.residual,
            .x_variance = state.x.variance,
            .y_mean = state.y.mean,
            .y_residual = state.y.residual,
            .y_variance = state.y.variance,
            .covariance = state.covariance,
        };
    }
};

const Area = extern struct { request: contract.Weighing, recurrence: contract.Recurrence };

comptime {
    std.debug.assert(@sizeOf(Area) <= contract.weighing_area * @sizeOf(f64));
}

const Rows = struct {
    figure: contract.Figure,
    weighting: recurrence.Weighting,
    corrects_bias: bool,
    xs: []const f64,
    ys: []const f64,
    /// Empty unless the decay is by time.
    waits: []const f64,
    out: []f64,
};

/// Carries out the `Weighing` at the start of the work area, and moves its `Recurrence` on. The arrays are a user's, or
/// the work area again.
pub fn weigh(work: [*]f64, xs: native.UserArray, ys: native.UserArray, out: native.UserArray) callconv(.c) void {
    const area: *Area = @ptrCast(work);
    const request = &area.request;
    const count = whole(request.row_count);
    var state = State.load(area.recurrence);
    write(&state, .{
        .figure = @fromBackingInt(@intCast(whole(request.figure))),
        .weighting = .{
            .alpha = request.alpha,
            .seed = request.seed,
            .min_count = request.min_count,
            .is_timed = request.is_timed != 0,
            .adjusts = request.adjusts != 0,
            .skips_gaps = request.skips_gaps != 0,
            .ages_gaps = request.ages_gaps != 0,
        },
        .corrects_bias = request.ddof != 0,
        .xs = native.elements(f64, xs)[whole(request.xs_at)..][0..count],
        .ys = native.elements(f64, ys)[whole(request.ys_at)..][0..count],
        .waits = work[whole(request.waits_at)..][0..if (request.is_timed != 0) count else 0],
        .out = native.elements(f64, out)[whole(request.out_at)..][0..count],
    });
    area.recurrence = state.stored();
}

fn write(state: *State, rows: Rows) void {
    var done: usize = 0;
    while (done < rows.out.len) {
        // Nothing brings a mean back from NaN.
        if (state.x.mean != state.x.mean) return vectors.fill(rows.out[done..], vectors.nan);
        if (rows.figure == .mean) done += writeSteadyMeans(state, rows, done);
        const end = @min(rows.out.len, done + block_rows);
        switch (rows.figure) {
            .mean => writeBlock(takeForMean, state, rows, done, end),
            .variance, .stdev => writeBlock(takeForVariance, state, rows, done, end),
            else => writeBlock(takeForPairs, state, rows, done, end),
        }
        done = end;
    }
}

/// Gives the number of rows that it has written. Of the state it keeps up only the mean, which is all that matters now.
inline fn writeSteadyMeans(state: *State, rows: Rows, from: usize) usize {
    const shares = state.weights.steadyShares(rows.weighting) orelse return 0;
    const count = if (rows.weighting.ages_gaps) countBeforeGap(rows.xs[from..]) else rows.xs.len - from;
    if (count == 0) return 0;
    const step: steady.Step = .{ .shares = shares, .skips_gaps = rows.weighting.skips_gaps };
    state.x.mean = steady.write(step, state.x.mean, rows.xs[from..][0..count], rows.out[from..][0..count]);
    return count;
}

noinline fn countBeforeGap(samples: []const f64) usize {
    var count: usize = 0;
    while (count < samples.len and samples[count] == samples[count]) count += 1;
    return count;
}

noinline fn writeBlock(comptime take: anytype, stored: *State, rows: Rows, from: usize, to: usize) void {
    const weighting = rows.weighting;
    var kept: [block_rows]f64 = undefined;
    var lost: [block_rows]f64 = undefined;
    var at: usize = 0;
    while (weighting.is_timed and from + at < to) : (at += vectors.lanes) {
        const fades = fade.of(vectors.loadPadded(rows.waits, from + at, 0));
        vectors.store(&kept, at, fades.kept);
        vectors.store(&lost, at, fades.lost);
    }
    const by_count: recurrence.Fade = .{ .kept = 1 - weighting.alpha, .lost = weighting.alpha };
    // A copy that has no address can stay in registers.
    var state = stored.*;
    for (rows.xs[from..to], rows.ys[from..to], rows.out[from..to], 0..) |x, y, *result, index| {
        var row_fade = by_count;
        if (weighting.is_timed) row_fade = .{ .kept = kept[index], .lost = lost[index] };
        if (weighting.skips_gaps and (x != x or y != y)) {
            state.weights.skipGap(weighting, row_fade);
        } else {
            take(&state, x, y, state.weights.takeSample(weighting, row_fade));
        }
        result.* = if (state.weights.count < weighting.min_count) vectors.nan else figureOf(state, rows);
    }
    stored.* = state;
}

inline fn takeForMean(state: *State, x: f64, _: f64, shares: recurrence.Shares) void {
    state.x.mean = recurrence.nextMean(state.x.mean, x, shares);
}

inline fn takeForVariance(state: *State, x: f64, _: f64, shares: recurrence.Shares) void {
    _ = state.x.takeSample(x, shares);
}

inline fn takeForPairs(state: *State, x: f64, y: f64, shares: recurrence.Shares) void {
    const x_deviation = state.x.takeSample(x, shares);
    const y_deviation = state.y.takeSample(y, shares);
    state.covariance = recurrence.nextCovariance(state.covariance, x_deviation, y_deviation, shares);
}

inline fn figureOf(state: State, rows: Rows) f64 {
    if (rows.figure == .mean) return state.x.mean;
    if (rows.figure == .correlation) {
        return correlationOf(vectors.Scalar{state.x.variance}, .{state.y.variance}, .{state.covariance})[0];
    }
    const biased = if (rows.figure == .covariance) state.covariance else state.x.variance;
    const evenness = state.weights.evenness;
    const spread = if (rows.corrects_bias and evenness > 0) biased / evenness else biased;
    return if (rows.figure == .stdev) @sqrt(spread) else spread;
}
