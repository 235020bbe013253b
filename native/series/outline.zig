//! Where the first, lowest, highest and last sample of each bucket lie: the twin of src/kernels/series/outline.ts.

const std = @import("std");
const native = @import("../contract.zig");
const contract = @import("contract.zig");
const vectors = @import("vectors.zig");
const Bits = vectors.Bits;
const float = vectors.float;
const lanes = vectors.lanes;

const nowhere = -1;
const highest_key = std.math.maxInt(i64);

/// Completes the `count` outlines at the start of the work area, which hold their bounds among the samples.
pub fn outline(work: [*]f64, samples: native.UserArray, count: u32) callconv(.c) void {
    const outlines: [*]contract.Outline = @ptrCast(work);
    for (outlines[0..count]) |*each| {
        complete(each, native.elements(f64, samples)[vectors.whole(each.start)..vectors.whole(each.end)]);
    }
}

/// Each lane's lowest key so far, and where the vector that first had it starts.
const Leaders = struct {
    keys: Bits = @splat(highest_key),
    starts: Bits = @splat(0),

    inline fn add(self: *Leaders, keys: Bits, is_present: vectors.Mask, starts: Bits) void {
        const wins = is_present & (keys < self.keys);
        self.keys = @select(i64, wins, keys, self.keys);
        self.starts = @select(i64, wins, starts, self.starts);
    }

    /// The oldest place of the lowest key.
    inline fn place(self: Leaders) f64 {
        const is_lowest = self.keys == @as(Bits, @splat(@reduce(.Min, self.keys)));
        const places = self.starts + std.simd.iota(i64, lanes);
        return @floatFromInt(@reduce(.Min, @select(i64, is_lowest, places, @as(Bits, @splat(highest_key)))));
    }
};

inline fn complete(result: *contract.Outline, samples: []const f64) void {
    var lowest: Leaders = .{};
    var highest: Leaders = .{};
    var counts = vectors.all(0);
    var starts: Bits = @splat(0);
    var at: usize = 0;
    while (at < samples.len) : (at += lanes) {
        const values = vectors.loadPadded(samples, at, vectors.nan);
        const is_present = values == values;
        const keys = vectors.sortable(lanes, @bitCast(values));
        lowest.add(keys, is_present, starts);
        highest.add(~keys, is_present, starts);
        counts += vectors.ones(vectors.Vector, is_present);
        starts += @splat(lanes);
    }
    result.count = @reduce(.Add, counts);
    result.first_gap = nowhere;
    if (result.count < float(samples.len)) {
        var gap: usize = 0;
        while (gap + 1 < samples.len and samples[gap] == samples[gap]) gap += 1;
        result.first_gap = result.start + float(gap);
    }
    if (result.count == 0) return;

    // Another thread may change shared samples, so each search stops at the bucket's end whatever it finds.
    var first: usize = 0;
    while (first + 1 < samples.len and samples[first] != samples[first]) first += 1;
    var last = samples.len - 1;
    while (last > first and samples[last] != samples[last]) last -= 1;
    result.first = result.start + float(first);
    result.last = result.start + float(last);
    result.lowest = result.start + lowest.place();
    result.highest = result.start + highest.place();
}
