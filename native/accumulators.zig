//! One vector accumulator per statistic. `add` takes the lanes that `mask` selects, `merge` joins two
//! accumulators, and `finish` writes the partial that src/kernels/contract.ts describes.

const std = @import("std");
const indexOf = @import("find.zig").indexOf;
const simd = @import("simd.zig");
const Counts = simd.Counts;
const Floats = simd.Floats;
const Mask = simd.Mask;
const all = simd.all;
const infinity = std.math.inf(f64);

pub fn Total(comptime squared: bool) type {
    return struct {
        pub const width = 2;
        pub const chains = 8;
        sum: Floats = all(0),

        pub inline fn add(self: *@This(), values: Floats, mask: Mask, _: Floats) void {
            const terms = @select(f64, mask, values, all(0));
            self.sum = if (squared) simd.mulAdd(terms, terms, self.sum) else self.sum + terms;
        }

        pub inline fn merge(self: *@This(), other: @This()) void {
            self.sum += other.sum;
        }

        pub inline fn finish(self: @This(), _: anytype, count: f64, _: f64, partial: [*]f64) void {
            partial[0..width].* = .{ count, simd.across(simd.add, self.sum) };
        }
    };
}

pub const Squares = struct {
    pub const width = 3;
    pub const chains = Total(true).chains;
    total: Total(true) = .{},

    pub inline fn add(self: *Squares, values: Floats, mask: Mask, reference: Floats) void {
        self.total.add(values, mask, reference);
    }

    pub inline fn merge(self: *Squares, other: Squares) void {
        self.total.merge(other.total);
    }

    pub inline fn finish(self: Squares, samples: anytype, count: f64, reference: f64, partial: [*]f64) void {
        self.total.finish(samples, count, reference, partial);
        partial[2] = if (partial[1] == partial[1] and partial[1] != 0) commonSquare(samples) else partial[1];
    }

    /// Ordinary data ends this at its second sample.
    inline fn commonSquare(samples: anytype) f64 {
        var common = std.math.nan(f64);
        for (samples) |sample| {
            const value = std.math.lossyCast(f64, sample);
            if (common != common) common = value * value else if (value * value != common and value == value) return std.math.nan(f64);
        }
        return common;
    }
};

pub const Above = struct {
    pub const width = 2;
    pub const chains = 4;
    sum: Floats = all(0),
    count: Counts = @splat(0),

    pub inline fn add(self: *Above, values: Floats, mask: Mask, threshold: Floats) void {
        self.take(values, mask & (values > threshold));
    }

    /// Compares float32 samples before widening them, at twice the lanes. Returns the samples left over.
    pub inline fn addFloat32(group: *[chains]Above, samples: []const f32, threshold: f64) []const f32 {
        const lanes = simd.lanes;
        const Narrow = @Vector(2 * lanes, f32);
        const Tally = @Vector(2 * lanes, i32);
        // A float32 is above the threshold exactly if it is above the threshold rounded down.
        const nearest: f32 = @floatCast(threshold);
        const floor: Narrow = @splat(if (nearest > threshold) std.math.nextAfter(f32, nearest, -std.math.inf(f32)) else nearest);
        var counts: Tally = @splat(0);
        var rest = samples;
        while (rest.len >= chains * lanes) : (rest = rest[chains * lanes ..]) {
            inline for (0..chains / 2) |pair| {
                const values: Narrow = rest[2 * pair * lanes ..][0 .. 2 * lanes].*;
                const kept: [2 * lanes]f32 = @select(f32, values > floor, values, @as(Narrow, @splat(0)));
                counts -= @select(i32, values > floor, @as(Tally, @splat(-1)), @as(Tally, @splat(0)));
                group[2 * pair].sum += simd.widen(f32, kept[0..lanes].*);
                group[2 * pair + 1].sum += simd.widen(f32, kept[lanes..].*);
            }
        }
        group[0].count[0] += @reduce(.Add, counts);
        return rest;
    }

    inline fn take(self: *Above, values: Floats, passes: Mask) void {
        self.sum += @select(f64, passes, values, all(0));
        self.count = simd.tally(self.count, passes);
    }

    pub inline fn merge(self: *Above, other: Above) void {
        self.sum += other.sum;
        self.count += other.count;
    }

    pub inline fn finish(self: Above, _: anytype, _: f64, _: f64, partial: [*]f64) void {
        partial[0..width].* = .{ simd.total(self.count), simd.across(simd.add, self.sum) };
    }
};

pub const Gate = struct {
    pub const width = 5;
    pub const chains = 2;
    passed: Above = .{},
    below: Floats = all(-infinity),
    above: Floats = all(infinity),
    peak: Floats = all(-infinity),

    pub inline fn add(self: *Gate, values: Floats, mask: Mask, threshold: Floats) void {
        const stopped = values <= threshold;
        const passes = mask & !stopped;
        self.passed.take(values, passes);
        self.below = simd.higher(onlyWhere(mask & stopped, values), self.below);
        self.above = simd.lower(onlyWhere(passes, values), self.above);
        self.peak = simd.higher(values, self.peak);
    }

    pub inline fn merge(self: *Gate, other: Gate) void {
        self.passed.merge(other.passed);
        self.below = simd.higher(other.below, self.below);
        self.above = simd.lower(other.above, self.above);
        self.peak = simd.higher(other.peak, self.peak);
    }

    pub inline fn finish(self: Gate, samples: anytype, count: f64, threshold: f64, partial: [*]f64) void {
        self.passed.finish(samples, count, threshold, partial);
        partial[2..width].* = .{ simd.across(simd.higher, self.below), simd.across(simd.lower, self.above), simd.across(simd.higher, self.peak) };
    }
};

/// Sets every bit of the other lanes: a NaN, which `lower` and `higher` ignore.
inline fn onlyWhere(mask: Mask, values: Floats) Floats {
    const ones = @select(i64, mask, @as(Counts, @splat(0)), @as(Counts, @splat(-1)));
    return @bitCast(@as(Counts, @bitCast(values)) | ones);
}

pub const Extremes = struct {
    pub const width = 2;
    pub const chains = 4;
    min: Floats = all(infinity),
    max: Floats = all(-infinity),
    nans: Counts = @splat(0),

    pub inline fn add(self: *Extremes, values: Floats, mask: Mask, _: Floats) void {
        // Lanes outside the mask hold a repeated sample or a NaN, and neither moves an extreme.
        self.min = simd.lower(values, self.min);
        self.max = simd.higher(values, self.max);
        self.nans = simd.tally(self.nans, mask & (values != values));
    }

    pub inline fn merge(self: *Extremes, other: Extremes) void {
        self.min = simd.lower(other.min, self.min);
        self.max = simd.higher(other.max, self.max);
        self.nans += other.nans;
    }

    pub inline fn finish(self: Extremes, samples: anytype, _: f64, _: f64, partial: [*]f64) void {
        const T = @TypeOf(samples[0]);
        var min = simd.across(simd.lower, self.min);
        var max = simd.across(simd.higher, self.max);
        if (@typeInfo(T) == .float) {
            // Comparisons cannot tell the zeros apart, but Math.min and Math.max do.
            if (min == 0) min = if (indexOf(T, samples, -0.0) < samples.len) -0.0 else 0.0;
            if (max == 0) max = if (indexOf(T, samples, 0.0) < samples.len) 0.0 else -0.0;
        }
        partial[0..width].* = if (@reduce(.Or, self.nans) == 0) .{ min, max } else @splat(std.math.nan(f64));
    }
};

pub const Moments = struct {
    pub const width = 6;
    pub const chains = 2;
    extremes: Extremes = .{},
    deviations: Total(false) = .{},
    squares: Total(true) = .{},

    pub inline fn add(self: *Moments, values: Floats, mask: Mask, centre: Floats) void {
        self.extremes.add(values, mask, centre);
        self.deviations.add(values - centre, mask, centre);
        self.squares.add(values - centre, mask, centre);
    }

    pub inline fn merge(self: *Moments, other: Moments) void {
        self.extremes.merge(other.extremes);
        self.deviations.merge(other.deviations);
        self.squares.merge(other.squares);
    }

    pub inline fn finish(self: Moments, samples: anytype, count: f64, centre: f64, partial: [*]f64) void {
        partial[0] = count;
        self.extremes.finish(samples, count, centre, partial + 1);
        const deviations = simd.across(simd.add, self.deviations.sum);
        const offset = deviations / count;
        const spread = simd.across(simd.add, self.squares.sum) - deviations * offset;
        partial[3..width].* = .{ centre, offset, if (spread < 0) 0 else spread };
    }
};
