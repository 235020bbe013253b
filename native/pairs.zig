//! The partial of a run of pairs, as src/kernels/contract.ts describes it.

const simd = @import("simd.zig");

pub const width = 8;

fn Sums(comptime lanes: usize) type {
    return struct {
        const V = @Vector(lanes, f64);
        /// The count, then the sums of dx, dy, dx², dy² and dx·dy.
        cells: [6]V = @splat(@splat(0)),

        inline fn add(self: *@This(), x: V, y: V, centres: [2]f64, skips_nan: bool) void {
            const zero: V = @splat(0);
            const counts = ((x == x) & (y == y)) | @as(@Vector(lanes, bool), @splat(!skips_nan));
            const dx = @select(f64, counts, x - @as(V, @splat(centres[0])), zero);
            const dy = @select(f64, counts, y - @as(V, @splat(centres[1])), zero);
            const terms = [6]V{ @select(f64, counts, @as(V, @splat(1)), zero), dx, dy, dx * dx, dy * dy, dx * dy };
            inline for (&self.cells, terms) |*cell, term| cell.* += term;
        }
    };
}

pub fn summarise(xs: []const f64, ys: [*]const f64, skips_nan: bool, partial: [*]f64) void {
    var index: usize = 0;
    while (skips_nan and index + 1 < xs.len and (xs[index] != xs[index] or ys[index] != ys[index])) index += 1;
    const centres = [2]f64{ xs[index], ys[index] };
    var wide: Sums(simd.lanes) = .{};
    while (index + simd.lanes <= xs.len) : (index += simd.lanes) {
        wide.add(simd.load(f64, xs.ptr + index), simd.load(f64, ys + index), centres, skips_nan);
    }
    var rest: Sums(1) = .{};
    while (index < xs.len) : (index += 1) rest.add(.{xs[index]}, .{ys[index]}, centres, skips_nan);
    var sums: [6]f64 = undefined;
    inline for (&sums, wide.cells, rest.cells) |*sum, vector, one| sum.* = simd.across(simd.add, vector) + one[0];
    const count, const dx, const dy, const xx, const yy, const xy = sums;
    const x_offset = dx / count;
    const y_offset = dy / count;
    partial[0..width].* = .{ count, centres[0], x_offset, centres[1], y_offset, xx - dx * x_offset, yy - dy * y_offset, xy - dx * y_offset };
}
