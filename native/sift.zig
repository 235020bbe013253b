//! The pass that narrows down where a quantile lies.

const contract = @import("contract.zig");
const simd = @import("simd.zig");

/// The first cells of a sieve. The samples that it keeps follow them.
const Header = extern struct { low: f64, high: f64, below: f64, gaps: f64, within: f64 };

/// Counts the floats below `low`, NaN, and from `low` to `high`. Of the last kind it keeps as many as it has `room` for.
pub fn sift(dtype: contract.DType, storage: contract.Bytes, slot: u32, count: u32, sieve: contract.UserArray, room: u32) callconv(.c) void {
    const cells = contract.elements(f64, sieve);
    const kept = cells[@sizeOf(Header) / 8 ..][0..room];
    switch (dtype) {
        inline .float64, .float32 => |known| siftRun(known.Element(), contract.elements(known.Element(), storage)[slot..][0..count], @ptrCast(cells), kept),
        else => {},
    }
}

inline fn siftRun(comptime T: type, samples: []const T, header: *Header, kept: []f64) void {
    var counts: Counts = .{ .within = @intCast(@as(i64, @intFromFloat(header.within))) };
    const bounds = header.*;
    var index: usize = 0;
    const step = 2 * simd.lanes;
    while (index + step <= samples.len) : (index += step) counts.take(T, step, samples[index..][0..step], bounds, kept);
    while (index < samples.len) : (index += 1) {
        simd.keepRolled(&index);
        counts.take(T, 1, samples[index..][0..1], bounds, kept);
    }
    header.below += @floatFromInt(counts.below);
    header.gaps += @floatFromInt(counts.gaps);
    header.within = @floatFromInt(counts.within);
}

const Counts = struct {
    below: u32 = 0,
    gaps: u32 = 0,
    within: u32,

    inline fn take(self: *Counts, comptime T: type, comptime size: usize, samples: *const [size]T, bounds: Header, kept: []f64) void {
        const V = @Vector(size, f64);
        const Bits = @Int(.unsigned, size);
        const values: V = @floatCast(@as(@Vector(size, T), samples.*));
        const below: Bits = @bitCast(values < @as(V, @splat(bounds.low)));
        var within = @as(Bits, @bitCast(values <= @as(V, @splat(bounds.high)))) & ~below;
        self.below += @popCount(below);
        self.gaps += @popCount(@as(Bits, @bitCast(values != values)));
        while (within != 0) : (within &= within - 1) {
            if (self.within < kept.len) kept[self.within] = samples[@ctz(within)];
            self.within += 1;
        }
    }
};
