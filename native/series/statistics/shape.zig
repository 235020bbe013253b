//! The partial of a skewness or a kurtosis: that of variance.zig, with the third and fourth powers too.

const samples = @import("sample.zig");
const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");
const Settings = @import("../job.zig").Settings;
const splat = vectors.splat;

/// Outside this range of spreads, as in src/kernels/arithmetic/figures.ts, a fourth power may be out of range.
const least_spread = 1e-120;
const most_spread = 1e120;
const powers = 4;

pub fn Shape(comptime V: type) type {
    return struct {
        const Self = @This();

        count: V,
        reference: V,
        /// Of the deviations, and of their second, third and fourth powers.
        sums: [powers]V,

        pub const has_pairs = false;
        pub const sampleAt = samples.sampleAt;
        pub const empty: Self = .{
            .count = splat(V, 0),
            .reference = splat(V, vectors.nan),
            .sums = @splat(splat(V, 0)),
        };

        pub inline fn add(self: *Self, sample: samples.Sample(V)) void {
            const is_present = sample.x == sample.x;
            self.reference = samples.referenceOr(self.reference, sample.x);
            const deviation = vectors.where(is_present, sample.x - self.reference, 0);
            const square = deviation * deviation;
            self.sums[0] += deviation;
            self.sums[1] += square;
            self.sums[2] = simd.mulAdd(square, deviation, self.sums[2]);
            self.sums[3] = simd.mulAdd(square, square, self.sums[3]);
            self.count += vectors.ones(V, is_present);
        }

        /// The sums about a reference that lies `shift` lower: the binomial theorem, by Horner's rule.
        inline fn shifted(self: Self, shift: V) [powers]V {
            var sums = [_]V{self.count} ++ self.sums;
            inline for (0..powers) |done| {
                comptime var power = powers;
                inline while (power > done) : (power -= 1) {
                    sums[power] = simd.mulAdd(shift, sums[power - 1], sums[power]);
                }
            }
            return sums[1..].*;
        }

        pub inline fn join(self: Self, other: Self) Self {
            var sums = other.shifted(samples.shiftBetween(self.reference, other.reference));
            inline for (&sums, self.sums) |*sum, own| sum.* += own;
            const reference = samples.referenceOr(self.reference, other.reference);
            return .{ .count = self.count + other.count, .reference = reference, .sums = sums };
        }

        pub inline fn emptyAtMean(self: Self) Self {
            var result = empty;
            result.reference = self.reference + self.sums[0] / self.count;
            return result;
        }

        /// Corrected for bias.
        pub inline fn figure(self: Self, settings: Settings) V {
            const count = self.count;
            _, const squares, const cubes, const fourths = self.shifted(-self.sums[0] / count);
            const less_one = count - splat(V, 1);
            const divisor = (count - splat(V, 2)) * squares * squares;
            var result: V = undefined;
            if (settings.figure == .skewness) {
                result = count * cubes * @sqrt(less_one * squares) / divisor;
            } else {
                const excess = (count + splat(V, 1)) * count * fourths - splat(V, 3) * less_one * squares * squares;
                result = less_one * excess / ((count - splat(V, 3)) * divisor);
            }
            const is_in_range = (squares > splat(V, least_spread)) & (squares < splat(V, most_spread));
            return vectors.where(is_in_range, result, vectors.nan);
        }
    };
}
