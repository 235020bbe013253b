//! The quickest scan, for an extreme of data with nothing to be careful about. It needs no transposes.
//!
//! A row is a vector of consecutive positions. Doubling gives, at each position, the state of the `lanes` samples that
//! end there. A window is every `lanes`th of those, so each lane can run the scan of chunked.zig down the rows by itself.
//! The few samples that are left over, at the old end of the window, come from the same doubling. A window of a few rows
//! needs no scan: each row is simply joined to all the windows that hold it.

const std = @import("std");
const simd = @import("../simd.zig");
const statistics = @import("statistics.zig");
const Job = @import("job.zig").Job;
const cellsFor = @import("job.zig").cellsFor;
const float = @import("job.zig").float;

const lanes = simd.row_lanes;
const levels = std.math.log2(lanes);
const Row = simd.Row;

/// A window of up to this many rows stays in registers.
const few_rows = 40 / lanes;

pub inline fn need(window: usize) usize {
    return cellsFor(Runs, window / lanes + 1);
}

/// The row `distance` positions earlier.
inline fn earlier(before: Row, row: Row, comptime distance: usize) Row {
    return std.simd.mergeShift(before, row, lanes - distance);
}

/// The states of the last `lanes` samples at each position, and of the last `window % lanes`.
const Runs = struct { whole: Row, rest: Row };

fn Doubler(comptime S: type) type {
    return struct {
        const nothing = S.begin(Row, undefined)[0];
        before: [levels]Runs = @splat(.{ .whole = nothing, .rest = nothing }),

        inline fn join(a: Row, b: Row) Row {
            return S.join(Row, .{a}, .{b})[0];
        }

        inline fn next(self: *@This(), samples: Row, window: usize, settings: statistics.Settings) Runs {
            var runs: Runs = .{ .whole = S.term(Row, samples, settings), .rest = nothing };
            inline for (&self.before, 0..) |*before, level| {
                const last = before.*;
                before.* = runs;
                if (window >> level & 1 != 0) {
                    runs.rest = if (level == 0) runs.whole else join(earlier(last.rest, runs.rest, 1 << level), runs.whole);
                }
                runs.whole = join(earlier(last.whole, runs.whole, 1 << level), runs.whole);
            }
            return runs;
        }
    };
}

/// The job's windows must have one length.
pub noinline fn scan(comptime S: type, given: Job, asked: statistics.Settings) void {
    var job = given;
    const settings = asked.copy();
    const D = Doubler(S);
    const window = job.window;
    const length = statistics.all(Row, float(window));
    // The rows of one block. In a window shorter than a row, the rest is all there is.
    const height = window / lanes;
    const block = job.take(Runs, height + 1);

    // The first row ends where the first window's rest does. It and the row before it may begin before the samples.
    var lead: [2 * lanes]f64 = @splat(0);
    for (lanes + 1 - window % lanes..2 * lanes, 0..) |to, from| {
        var at = to;
        simd.keepRolled(&at);
        lead[at] = job.xs.ptr[from];
    }
    var doubler: D = .{};
    _ = doubler.next(lead[0..lanes].*, window, settings);
    var runs = doubler.next(lead[lanes..].*, window, settings);
    var samples = job.xs.ptr + window % lanes + lanes - 1;
    var done: usize = 0;
    if (height <= few_rows) {
        // Stage n holds the rest of n rows ago, joined to the rows since.
        var stages: [few_rows]Row = @splat(D.nothing);
        var early = height;
        while (done < job.out.len) : (samples += lanes) {
            var state = runs.rest;
            inline for (&stages, 0..) |*stage, index| {
                if (index == height) break;
                const next = D.join(stage.*, runs.whole);
                stage.* = state;
                state = next;
            }
            job.out.ptr[done..][0..lanes].* = S.finish(Row, .{D.join(D.nothing, state)}, length, settings);
            runs = doubler.next(samples[0..lanes].*, window, settings);
            job.prefetch(done);
            if (early == 0) done += lanes else early -= 1;
        }
        return;
    }
    var row: usize = 0;
    while (row < height) : (row += 1) {
        simd.keepRolled(&row);
        block[row] = runs;
        runs = doubler.next(samples[0..lanes].*, window, settings);
        samples += lanes;
    }

    while (done < job.out.len) {
        // Each rest becomes the part of a window that lies in this block.
        var suffix = D.nothing;
        while (row > 0) {
            row -= 1;
            simd.keepRolled(&row);
            block[row].rest = simd.keepWhole(D.join(block[row].rest, suffix));
            suffix = D.join(suffix, block[row].whole);
        }
        var prefix = D.nothing;
        while (row < height and done < job.out.len) : (row += 1) {
            prefix = D.join(prefix, runs.whole);
            job.out.ptr[done..][0..lanes].* = S.finish(Row, .{D.join(block[row].rest, prefix)}, length, settings);
            block[row] = runs;
            runs = doubler.next(samples[0..lanes].*, window, settings);
            job.prefetch(done);
            samples += lanes;
            done += lanes;
        }
    }
}
