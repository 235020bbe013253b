//! The partial of an extreme and of where it lies. It is only for scans of one lane.

const std = @import("std");
const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Settings = @import("../job.zig").Settings;

pub fn Place(comptime V: type) type {
    comptime std.debug.assert(V == vectors.Scalar);
    return struct {
        const Self = @This();

        count: V,
        /// As in extremes.zig, the lowest key wins.
        key: i64,
        /// The sample's index in the series, which is negated if the newest is preferred. Of equal keys, the lowest
        /// rank wins.
        rank: i64,

        pub const empty: Self = .{ .count = .{0}, .key = std.math.maxInt(i64), .rank = 0 };

        /// A sample is given as its own partial.
        pub inline fn sampleAt(job: Job, index: usize) Self {
            const sample = job.xs[index];
            if (sample != sample) return empty;
            const place: i64 = @intCast(vectors.whole(job.origin) + index);
            return .{
                .count = .{1},
                .key = vectors.sortable(1, .{@bitCast(sample)})[0] ^ flipOf(job.settings.*),
                .rank = if (job.settings.prefers_newest) -place else place,
            };
        }

        pub inline fn add(self: *Self, sample: Self) void {
            self.* = self.join(sample);
        }

        /// It has no branch, since which side wins cannot be predicted.
        pub inline fn join(self: Self, other: Self) Self {
            const is_lower = @intFromBool(other.key < self.key);
            const wins_tie = @intFromBool(other.key == self.key) & @intFromBool(other.rank < self.rank);
            const takes_other = -@as(i64, is_lower | wins_tie);
            return .{
                .count = self.count + other.count,
                .key = @min(self.key, other.key),
                .rank = self.rank ^ ((self.rank ^ other.rank) & takes_other),
            };
        }

        pub inline fn emptyAtMean(_: Self) Self {
            return empty;
        }

        pub inline fn figure(self: Self, settings: Settings) V {
            if (settings.figure == .argmin or settings.figure == .argmax) return .{vectors.float(@abs(self.rank))};
            return @bitCast(vectors.sortable(1, .{self.key ^ flipOf(settings)}));
        }

        inline fn flipOf(settings: Settings) i64 {
            return if (settings.figure == .max or settings.figure == .argmax) -1 else 0;
        }
    };
}
