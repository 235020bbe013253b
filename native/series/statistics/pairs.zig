//! The partial of a covariance, a correlation or a line: that of variance.zig for each side, with the sum of the
//! products of their deviations. A pair counts only if both its sides are present.

const samples = @import("sample.zig");
const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");
const Settings = @import("../job.zig").Settings;
const splat = vectors.splat;
const where = vectors.where;

pub fn Pairs(comptime V: type) type {
    const Sample = samples.Sample(V);
    const zeros = splat(V, 0);
    const unset = splat(V, vectors.nan);
    return struct {
        const Self = @This();

        count: V,
        reference: Sample,
        sums: Sums,

        pub const has_pairs = true;
        pub const sampleAt = samples.sampleAt;
        pub const empty: Self = .{ .count = zeros, .reference = .{ .x = unset, .y = unset }, .sums = .zero };

        pub const Sums = struct {
            deviations: Sample,
            xx: V,
            yy: V,
            xy: V,

            pub const zero: Sums = .{
                .deviations = .{ .x = zeros, .y = zeros },
                .xx = zeros,
                .yy = zeros,
                .xy = zeros,
            };

            pub inline fn add(self: *Sums, deviation: Sample) void {
                self.deviations = self.deviations.plus(deviation);
                self.xx = simd.mulAdd(deviation.x, deviation.x, self.xx);
                self.yy = simd.mulAdd(deviation.y, deviation.y, self.yy);
                self.xy = simd.mulAdd(deviation.x, deviation.y, self.xy);
            }

            pub inline fn plus(a: Sums, b: Sums) Sums {
                const deviations = a.deviations.plus(b.deviations);
                return .{ .deviations = deviations, .xx = a.xx + b.xx, .yy = a.yy + b.yy, .xy = a.xy + b.xy };
            }

            /// No sum is larger than this, which is NaN if any is.
            pub inline fn size(self: Sums) V {
                return self.xx + self.yy;
            }
        };

        pub inline fn of(count: V, reference: Sample, sums: Sums) Self {
            return .{ .count = count, .reference = reference, .sums = sums };
        }

        pub inline fn add(self: *Self, sample: Sample) void {
            const is_present = (sample.x == sample.x) & (sample.y == sample.y);
            self.reference.x = samples.referenceOr(self.reference.x, where(is_present, sample.x, vectors.nan));
            self.reference.y = samples.referenceOr(self.reference.y, where(is_present, sample.y, vectors.nan));
            const deviation = sample.minus(self.reference);
            self.sums.add(.{ .x = where(is_present, deviation.x, 0), .y = where(is_present, deviation.y, 0) });
            self.count += vectors.ones(V, is_present);
        }

        pub inline fn join(self: Self, other: Self) Self {
            // The other's sums, about this one's references.
            const x_shift = samples.shiftBetween(self.reference.x, other.reference.x);
            const y_shift = samples.shiftBetween(self.reference.y, other.reference.y);
            const old = other.sums.deviations;
            const new: Sample = .{
                .x = simd.mulAdd(other.count, x_shift, old.x),
                .y = simd.mulAdd(other.count, y_shift, old.y),
            };
            return .{
                .count = self.count + other.count,
                .reference = .{
                    .x = samples.referenceOr(self.reference.x, other.reference.x),
                    .y = samples.referenceOr(self.reference.y, other.reference.y),
                },
                .sums = self.sums.plus(.{
                    .deviations = new,
                    .xx = simd.mulAdd(x_shift, new.x + old.x, other.sums.xx),
                    .yy = simd.mulAdd(y_shift, new.y + old.y, other.sums.yy),
                    .xy = simd.mulAdd(x_shift, new.y, simd.mulAdd(y_shift, old.x, other.sums.xy)),
                }),
            };
        }

        pub inline fn emptyAtMean(self: Self) Self {
            return .of(zeros, self.reference.plus(self.sums.deviations.over(self.count)), .zero);
        }

        pub inline fn figure(self: Self, settings: Settings) V {
            const deviations = self.sums.deviations;
            const xx = simd.mulAdd(-deviations.x, deviations.x, self.count * self.sums.xx);
            const yy = simd.mulAdd(-deviations.y, deviations.y, self.count * self.sums.yy);
            // A fused product that underflows leaves -0, which adding 0 turns into 0.
            const xy = simd.mulAdd(-deviations.x, deviations.y, self.count * self.sums.xy) + zeros;
            if (settings.figure == .correlation) return correlationOf(xx, yy, xy);
            // An infinite sample has made the spread of its own side NaN, and must do the same to the result.
            const checked_xy = where((xx == xx) & (yy == yy), xy, vectors.nan);
            if (settings.figure == .covariance) return checked_xy / samples.divisorOf(self.count, settings);
            const slope = where((xx > zeros) & (xx < splat(V, vectors.infinity)), checked_xy / xx, vectors.nan);
            if (settings.figure == .slope) return slope;
            const at_reference = simd.mulAdd(-slope, self.reference.x, self.reference.y);
            return at_reference + simd.mulAdd(-slope, deviations.x, deviations.y) / self.count;
        }
    };
}

/// As `correlationOf` in src/kernels/arithmetic/figures.ts.
pub inline fn correlationOf(xx: anytype, yy: @TypeOf(xx), xy: @TypeOf(xx)) @TypeOf(xx) {
    const V = @TypeOf(xx);
    const zeros = splat(V, 0);
    const infinities = splat(V, vectors.infinity);
    // One root gives exactly 1 for a series with itself, but the product can leave the range of float64.
    const product = xx * yy;
    const is_in_range = (xx > zeros) & (product > splat(V, 1e-300)) & (product < infinities);
    var scale = @sqrt(product);
    if (!vectors.every(is_in_range)) {
        const has_result = (xx > zeros) & (yy > zeros) & (xx < infinities) & (yy < infinities);
        scale = @select(f64, is_in_range, scale, where(has_result, @sqrt(xx) * @sqrt(yy), vectors.nan));
    }
    return simd.lower(splat(V, 1), simd.higher(splat(V, -1), xy / scale));
}
