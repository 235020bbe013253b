//! Flat windows, whose samples are all equal. Their mean must be exactly that value, which a plain sum can miss.

const simd = @import("../simd.zig");
const Job = @import("job.zig").Job;

const lanes = simd.lanes;

/// In a shorter window `mend` would look at nearly every sample, so data that may be flat takes the careful scan.
pub const mended_from = 16;

/// For a window shorter than `mended_from`. It may say yes where no window is flat, but never no where one is.
pub noinline fn mayBeFlat(samples: []const f64, window: usize) bool {
    if (window == 1 or window > samples.len) return false;
    const starts = samples.len - window + 1;
    const step = 2 * lanes;
    var index: usize = 0;
    while (index + step <= starts) : (index += step) {
        if (@reduce(.Or, startsFlat(step, samples.ptr + index, window))) return true;
    }
    while (index < starts) : (index += 1) if (startsFlat(1, samples.ptr + index, window)[0]) return true;
    return false;
}

inline fn startsFlat(comptime count: usize, at: [*]const f64, length: usize) @Vector(count, bool) {
    const V = @Vector(count, f64);
    const first: V = at[0..count].*;
    return (first == @as(V, at[1..][0..count].*)) & (first == @as(V, at[length - 1 ..][0..count].*));
}

/// Gives each flat window its value, or the size of that. Every window of the job must have its full length.
pub noinline fn mend(job: *const Job, wants_size: bool) void {
    const window = job.window();
    const samples = job.xs[job.first - job.behind ..][0 .. job.out.len + window - 1];
    // A flat window covers one of these halves whole.
    const half = window / 2;
    var start: usize = 0;
    while (start + half <= samples.len) : (start += half) {
        const value = samples[start];
        if (value == samples[start + half - 1]) {
            @branchHint(.unlikely);
            var to = start;
            while (to + lanes <= samples.len and @reduce(.And, simd.load(f64, samples.ptr + to) == simd.all(value))) to += lanes;
            while (to < samples.len and samples[to] == value) to += 1;
            if (to < start + half) continue;
            while (start > 0 and samples[start - 1] == value) start -= 1;
            fill(job.out[0..to + 1 -| window], start, if (wants_size) @abs(value) else value + 0);
            start = to - half;
        }
    }
}

inline fn fill(results: []f64, from: usize, value: f64) void {
    var k = from;
    while (k + lanes <= results.len) : (k += lanes) {
        simd.keepRolled(&k);
        results[k..][0..lanes].* = simd.all(value);
    }
    while (k < results.len) : (k += 1) {
        simd.keepRolled(&k);
        results[k] = value;
    }
}
