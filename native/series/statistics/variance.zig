//! The partial of a variance: sums of the deviations from a reference, and of their squares. The reference is a sample
//! of the window or the mean of some, so that a large offset in the data costs no digits.

const samples = @import("sample.zig");
const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");
const Settings = @import("../job.zig").Settings;
const splat = vectors.splat;

pub fn Variance(comptime V: type) type {
    const Sample = samples.Sample(V);
    return struct {
        const Self = @This();

        count: V,
        reference: V,
        sums: Sums,

        pub const has_pairs = false;
        pub const sampleAt = samples.sampleAt;
        pub const empty: Self = .{ .count = splat(V, 0), .reference = splat(V, vectors.nan), .sums = .zero };

        pub const Sums = struct {
            deviations: V,
            squares: V,

            pub const zero: Sums = .{ .deviations = splat(V, 0), .squares = splat(V, 0) };

            pub inline fn add(self: *Sums, deviation: Sample) void {
                self.deviations += deviation.x;
                self.squares = simd.mulAdd(deviation.x, deviation.x, self.squares);
            }

            pub inline fn plus(a: Sums, b: Sums) Sums {
                return .{ .deviations = a.deviations + b.deviations, .squares = a.squares + b.squares };
            }

            /// No sum is larger than this, which is NaN if any is.
            pub inline fn size(self: Sums) V {
                return self.squares;
            }
        };

        pub inline fn of(count: V, reference: Sample, sums: Sums) Self {
            return .{ .count = count, .reference = reference.x, .sums = sums };
        }

        pub inline fn add(self: *Self, sample: Sample) void {
            const is_present = sample.x == sample.x;
            self.reference = samples.referenceOr(self.reference, sample.x);
            self.sums.add(.{ .x = vectors.where(is_present, sample.x - self.reference, 0), .y = undefined });
            self.count += vectors.ones(V, is_present);
        }

        pub inline fn join(self: Self, other: Self) Self {
            // The other's sums, about this one's reference.
            const shift = samples.shiftBetween(self.reference, other.reference);
            const deviations = simd.mulAdd(other.count, shift, other.sums.deviations);
            const squares = simd.mulAdd(shift, deviations + other.sums.deviations, other.sums.squares);
            return .{
                .count = self.count + other.count,
                .reference = samples.referenceOr(self.reference, other.reference),
                .sums = self.sums.plus(.{ .deviations = deviations, .squares = squares }),
            };
        }

        pub inline fn emptyAtMean(self: Self) Self {
            var result = empty;
            result.reference = self.reference + self.sums.deviations / self.count;
            return result;
        }

        pub inline fn figure(self: Self, settings: Settings) V {
            const spread = simd.mulAdd(-self.sums.deviations, self.sums.deviations, self.count * self.sums.squares);
            // A fused product that underflows leaves -0, which must become 0 as any negative spread does.
            const variance = @select(f64, spread <= splat(V, 0), splat(V, 0), spread) / samples.divisorOf(self.count, settings);
            return if (settings.figure == .stdev) @sqrt(variance) else variance;
        }
    };
}
