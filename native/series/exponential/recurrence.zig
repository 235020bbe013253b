//! The one recurrence of the exponential figures. It follows src/kernels/arithmetic/exponential.ts step for step, which
//! says it in words. No step may be fused or reordered, since the results must be the same to the bit.

const std = @import("std");
const vectors = @import("../vectors.zig");
const infinity = vectors.infinity;
const nan = vectors.nan;

pub const smallest_normal = std.math.floatMin(f64);
pub const little_kept = 1.0 / 64.0;
const least_nudged_share = 1.0 / 1024.0;

pub const Weighting = struct {
    alpha: f64,
    seed: f64,
    min_count: f64,
    is_timed: bool,
    adjusts: bool,
    skips_gaps: bool,
    ages_gaps: bool,
};

/// The shares of every weight that a row keeps, and loses.
pub const Fade = struct { kept: f64, lost: f64 };

/// The shares of the new mean that come from the new sample, and from the old mean.
pub const Shares = struct { new: f64, old: f64 };

pub const Weights = struct {
    total: f64,
    count: f64,
    evenness: f64,
    since_sample: Fade,

    inline fn fadedBy(self: Weights, fade: Fade) Fade {
        const since = self.since_sample;
        return .{ .kept = since.kept * fade.kept, .lost = since.lost + since.kept * fade.lost };
    }

    pub inline fn skipGap(self: *Weights, weighting: Weighting, fade: Fade) void {
        if (weighting.ages_gaps) self.since_sample = self.fadedBy(fade);
    }

    pub inline fn takeSample(self: *Weights, weighting: Weighting, fade: Fade) Shares {
        const faded = self.fadedBy(fade);
        var shares: Shares = .{ .new = faded.lost, .old = faded.kept };
        if (weighting.adjusts or self.count < weighting.seed) {
            const earlier = if (weighting.adjusts) faded.kept * self.total else self.total;
            self.total = earlier + 1;
            shares.new = 1 / self.total;
            shares.old = earlier * shares.new;
        } else if (!weighting.is_timed and self.since_sample.lost != 0) {
            shares.new = weighting.alpha / (faded.kept + weighting.alpha);
            shares.old = faded.kept / (faded.kept + weighting.alpha);
        }
        self.count += 1;
        self.evenness = shares.old * (shares.old * self.evenness + 2 * shares.new);
        self.since_sample = .{ .kept = 1, .lost = 0 };
        return shares;
    }

    /// The shares of every sample from now on until a gap ages them, if they no longer change and a mean has begun.
    pub inline fn steadyShares(self: Weights, weighting: Weighting) ?Shares {
        if (weighting.is_timed or self.count < weighting.min_count or self.since_sample.lost != 0) return null;
        var next = self;
        const shares = next.takeSample(weighting, .{ .kept = 1 - weighting.alpha, .lost = weighting.alpha });
        return if (next.total == self.total and shares.old >= little_kept) shares else null;
    }
};

/// The usual step of a mean, for numbers or for vectors.
pub inline fn stepped(mean: anytype, sample: @TypeOf(mean), share: @TypeOf(mean)) @TypeOf(mean) {
    return mean - share * (mean - sample);
}

pub inline fn nextMean(mean: f64, sample: f64, shares: Shares) f64 {
    const next = stepped(mean, sample, shares.new);
    const change = @abs(next - mean);
    if (change >= smallest_normal and change < infinity and shares.old >= little_kept) {
        @branchHint(.likely);
        return next;
    }
    if (shares.old == 0 and mean == mean) return sample;
    const distance = sample - mean;
    if (!(@abs(distance) < infinity)) return shares.old * mean + shares.new * sample;
    if (shares.old < little_kept) return sample - shares.old * distance;
    if (distance == 0 or shares.new < least_nudged_share) return next;
    if (sample == 0) return sample;
    if (next != mean) return next;
    const last_place = @abs(mean) * std.math.floatEps(f64);
    const nudge = if (last_place > 0) last_place else std.math.floatTrueMin(f64);
    if (@abs(distance) <= nudge) return sample;
    return if (distance > 0) mean + nudge else mean - nudge;
}

/// The mean and variance of one series.
pub const Side = struct {
    mean: f64,
    residual: f64,
    variance: f64,

    /// Gives the sample's deviation from the old mean: 0 if that is forgotten, and NaN if either is not finite.
    pub inline fn takeSample(self: *Side, sample: f64, shares: Shares) f64 {
        const mean = self.mean;
        const next = nextMean(mean, sample, shares);
        const distance = sample - mean;
        self.mean = next;
        if (shares.old == 0 and mean == mean) {
            self.residual = 0;
            self.variance = sample - sample;
            return sample - sample;
        }
        if (!(@abs(distance) < infinity)) {
            self.residual = 0;
            self.variance = if (@abs(next) < infinity) infinity else nan;
            return nan;
        }
        const deviation = distance - self.residual;
        if (shares.old < little_kept) {
            self.residual = (sample - next) - shares.old * deviation;
        } else {
            self.residual += shares.new * deviation - (next - mean);
        }
        self.variance = shares.old * (self.variance + shares.new * deviation * deviation);
        if (distance == 0) {
            @branchHint(.unlikely);
            self.residual = flushed(self.residual);
            self.variance = flushed(self.variance);
        }
        return deviation;
    }
};

pub inline fn nextCovariance(covariance: f64, x_deviation: f64, y_deviation: f64, shares: Shares) f64 {
    if (shares.old == 0) return x_deviation * y_deviation;
    const next = shares.old * (covariance + shares.new * x_deviation * y_deviation);
    return if (x_deviation == 0 or y_deviation == 0) flushed(next) else next;
}

inline fn flushed(value: f64) f64 {
    return if (@abs(value) < smallest_normal) 0 else value;
}
