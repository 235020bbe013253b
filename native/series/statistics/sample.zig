//! What the statistics that work about a reference share.

const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Settings = @import("../job.zig").Settings;

/// A pair in each lane. A statistic of one series ignores the y.
pub fn Sample(comptime V: type) type {
    return struct {
        const Self = @This();

        x: V,
        y: V,

        pub inline fn plus(a: Self, b: Self) Self {
            return .{ .x = a.x + b.x, .y = a.y + b.y };
        }

        pub inline fn minus(a: Self, b: Self) Self {
            return .{ .x = a.x - b.x, .y = a.y - b.y };
        }

        pub inline fn over(self: Self, divisor: V) Self {
            return .{ .x = self.x / divisor, .y = self.y / divisor };
        }
    };
}

pub inline fn sampleAt(job: Job, index: usize) Sample(vectors.Scalar) {
    return .{ .x = .{job.xs[index]}, .y = .{job.ys[index]} };
}

/// A reference is NaN until its partial has a sample. This gives `reference` where it is set, and else `other`.
pub inline fn referenceOr(reference: anytype, other: @TypeOf(reference)) @TypeOf(reference) {
    return @select(f64, reference == reference, reference, other);
}

/// How far `other` lies above `reference`, or 0 if either is not set.
pub inline fn shiftBetween(reference: anytype, other: @TypeOf(reference)) @TypeOf(reference) {
    const shift = other - reference;
    return vectors.where(shift == shift, shift, 0);
}

/// A spread is the count times a sum of products of the deviations from the means. This turns it into a variance or a
/// covariance, which for one sample is 0.
pub inline fn divisorOf(count: anytype, settings: Settings) @TypeOf(count) {
    const V = @TypeOf(count);
    return count * simd.higher(count - vectors.splat(V, settings.ddof), vectors.splat(V, 1));
}
