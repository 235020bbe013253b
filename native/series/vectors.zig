//! The vectors that the series kernels work on, and the ways to load and store them. All go through slices, so a test
//! build checks every bound. A series seldom ends with a whole vector, and nothing beyond it may be touched.

const std = @import("std");
const simd = @import("../simd.zig");

pub const lanes = simd.series_lanes;
pub const Vector = @Vector(lanes, f64);
pub const Mask = @Vector(lanes, bool);
pub const Bits = @Vector(lanes, i64);
/// A vector of one lane, with which the same code serves a single window.
pub const Scalar = @Vector(1, f64);

pub const nan = std.math.nan(f64);
pub const infinity = std.math.inf(f64);

pub inline fn all(value: f64) Vector {
    return @splat(value);
}

/// `all` for a vector of any width.
pub inline fn splat(comptime V: type, value: f64) V {
    return @splat(value);
}

/// The values where the mask is set, and `otherwise` elsewhere.
pub inline fn where(mask: anytype, values: anytype, otherwise: f64) @TypeOf(values) {
    return @select(f64, mask, values, splat(@TypeOf(values), otherwise));
}

/// 1 where the mask is set, and 0 elsewhere.
pub inline fn ones(comptime V: type, mask: anytype) V {
    return where(mask, splat(V, 1), 0);
}

pub inline fn areFinite(values: Vector) Mask {
    return @abs(values) < all(infinity);
}

/// With 0 for each gap and each infinity.
pub inline fn finiteOrZero(values: Vector) Vector {
    return where(areFinite(values), values, 0);
}

pub inline fn any(mask: anytype) bool {
    return @reduce(.Or, mask);
}

pub inline fn every(mask: anytype) bool {
    return @reduce(.And, mask);
}

pub inline fn firstLanes(count: usize) Mask {
    return std.simd.iota(f64, lanes) < all(float(count));
}

pub inline fn load(cells: []const f64, at: usize) Vector {
    return cells[at..][0..lanes].*;
}

pub inline fn store(cells: []f64, at: usize, values: Vector) void {
    cells[at..][0..lanes].* = values;
}

/// `load`, with `filler` in the lanes beyond the cells.
pub inline fn loadPadded(cells: []const f64, at: usize, filler: f64) Vector {
    if (at + lanes <= cells.len) {
        @branchHint(.likely);
        return load(cells, at);
    }
    var padded: [lanes]f64 = all(filler);
    if (at < cells.len) copyFew(&padded, cells[at..]);
    return padded;
}

/// `store`, without the lanes beyond the cells.
pub inline fn storeClipped(cells: []f64, at: usize, values: Vector) void {
    if (at + lanes <= cells.len) {
        @branchHint(.likely);
        return store(cells, at, values);
    }
    const padded: [lanes]f64 = values;
    if (at < cells.len) copyFew(cells[at..], padded[0 .. cells.len - at]);
}

inline fn copyFew(target: []f64, source: []const f64) void {
    var index: usize = 0;
    while (index < source.len) : (index += 1) {
        simd.keepRolled(&index);
        target[index] = source[index];
    }
}

pub const prefetch_distance = 512;

/// Asks for the cell that distance after `at`, which need not exist. A kernel that takes a block through several loops touches
/// memory in bursts. Asking for the next block meanwhile lets the memory work while the CPU does.
pub inline fn prefetch(cells: []const f64, at: usize) void {
    @prefetch(cells.ptr + at + prefetch_distance, .{});
}

/// There is no libc to have a memset.
pub noinline fn fill(cells: []f64, value: f64) void {
    var at: usize = 0;
    while (at < cells.len) : (at += lanes) storeClipped(cells, at, all(value));
}

/// Each lane's total of all the steps up to its own, where the steps come a vector at a time. A lane adds the last
/// `lanes` steps to the total that it had a vector ago, so only one addition waits for the vector before.
pub const RunningTotal = struct {
    const levels = std.math.log2(lanes);

    totals: Vector,
    /// From the vector before: each lane's last step, the sum of its last two, and of its last four.
    earlier: [levels]Vector = @splat(all(0)),

    pub inline fn from(total: f64) RunningTotal {
        return .{ .totals = all(total) };
    }

    pub inline fn add(self: *RunningTotal, steps: Vector) Vector {
        var sums = steps;
        inline for (&self.earlier, 0..) |*earlier, level| {
            const shifted = std.simd.mergeShift(earlier.*, sums, lanes - (1 << level));
            earlier.* = sums;
            sums += shifted;
        }
        self.totals += sums;
        return self.totals;
    }
};

pub inline fn wholeVectors(count: usize) usize {
    return std.mem.alignForward(usize, count, lanes);
}

// These go through i64, for which every instruction set has one instruction.

pub inline fn whole(value: f64) usize {
    return @intCast(@as(i64, @intFromFloat(value)));
}

pub inline fn float(count: usize) f64 {
    return @floatFromInt(@as(i64, @intCast(count)));
}

/// An integer that sorts as the float with these bits does, with -0 before 0. Applied again, it gives the bits back.
pub inline fn sortable(comptime width: usize, bits: @Vector(width, i64)) @Vector(width, i64) {
    const Integers = @Vector(width, i64);
    const is_negative = bits < @as(Integers, @splat(0));
    return @select(i64, is_negative, bits ^ @as(Integers, @splat(std.math.maxInt(i64))), bits);
}
