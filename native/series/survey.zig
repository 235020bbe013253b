//! A quick look at some samples, to find out what arithmetic they need.

const simd = @import("../simd.zig");
const vectors = @import("vectors.zig");
const Vector = vectors.Vector;
const all = vectors.all;
const lanes = vectors.lanes;

/// The range of the sizes that each lane has seen. It ignores gaps.
pub const Range = struct {
    largest: Vector = all(0),
    /// The float just below the smallest size but for zero.
    smallest: Vector = all(vectors.infinity),

    pub inline fn add(self: *Range, samples: Vector) void {
        const sizes = @abs(samples);
        self.largest = simd.higher(sizes, self.largest);
        self.smallest = simd.lower(simd.justBelow(sizes), self.smallest);
    }
};

pub const Findings = struct {
    /// As in `Range`. The largest may be infinite.
    largest: f64,
    smallest: f64,
    has_gap: bool,
    has_infinity: bool,
};

pub noinline fn survey(samples: []const f64) Findings {
    // Two ranges take turns, so that each comparison need not wait for the one before.
    var ranges: [2]Range = @splat(.{});
    var gaps: vectors.Mask = @splat(false);
    var at: usize = 0;
    while (at < samples.len) : (at += ranges.len * lanes) {
        inline for (&ranges, 0..) |*range, turn| {
            const values = vectors.loadPadded(samples, at + turn * lanes, 0);
            range.add(values);
            gaps |= values != values;
        }
    }
    const largest = simd.across(simd.higher, simd.higher(ranges[0].largest, ranges[1].largest));
    return .{
        .largest = largest,
        .smallest = simd.across(simd.lower, simd.lower(ranges[0].smallest, ranges[1].smallest)),
        .has_gap = vectors.any(gaps),
        .has_infinity = largest == vectors.infinity,
    };
}

/// `survey`, in which `largest` is that of the finite samples.
pub inline fn surveyFinite(samples: []const f64) Findings {
    var found = survey(samples);
    if (found.has_infinity) found.largest = largestFinite(samples);
    return found;
}

/// The largest size that is finite.
pub noinline fn largestFinite(samples: []const f64) f64 {
    var largest = all(0);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        largest = simd.higher(@abs(vectors.finiteOrZero(vectors.loadPadded(samples, at, 0))), largest);
    }
    return simd.across(simd.higher, largest);
}
