//! The series kernels against plain loops, in a work area of exactly the size that they ask for, between guard cells.

const std = @import("std");
const contract = @import("../contract.zig");
const edges = @import("edges.zig");
const exponential = @import("exponential.zig");
const jobs = @import("job.zig");
const rolls = @import("roll.zig");
const float = jobs.float;
const allocator = std.testing.allocator;
const expect = std.testing.expect;
const expectEqual = std.testing.expectEqual;

const guard = -113.25;
const guard_cells = 64;
const header_cells = @sizeOf(jobs.Header) / 8;

/// Gives out the parts of a work area, with guard cells after each.
const Area = struct {
    cells: []f64,
    used: usize = header_cells,
    guards: [8]usize = undefined,
    parts: usize = 0,

    fn take(self: *Area, count: usize) f64 {
        const at = self.used;
        @memset(self.cells[at..][0..count], std.math.nan(f64));
        @memset(self.cells[at + count ..][0..guard_cells], guard);
        self.guards[self.parts] = at + count;
        self.parts += 1;
        self.used = std.mem.alignForward(usize, at + count + guard_cells, 8);
        return float(at);
    }

    fn from(self: Area, at: f64) []f64 {
        return self.cells[jobs.whole(at)..];
    }

    fn expectGuards(self: Area) !void {
        for (self.guards[0..self.parts]) |at| for (self.cells[at..][0..guard_cells]) |cell| try expectEqual(guard, cell);
    }
};

/// The figures that a loop can give to the bit. The tests in JavaScript check the others.
fn expected(figure: contract.Figure, samples: []const f64) ?f64 {
    var sum: f64 = 0;
    var count: f64 = 0;
    var highest = -std.math.inf(f64);
    for (samples) |sample| if (sample == sample) {
        sum += sample;
        count += 1;
        highest = @max(highest, sample);
    };
    if (count == 0) return null;
    return switch (figure) {
        .sum => sum,
        .mean, .weighted_mean => sum / count,
        .count => count,
        .max, .quantile => highest,
        else => null,
    };
}

fn check(figure: contract.Figure, count: u32, length: u32, is_bounded: bool, has_gaps: bool, lowest: f64) !void {
    const held = count + length - 1;
    const window = if (is_bounded) 0 else length;
    const scratch = rolls.scratchFor(figure, held, window);
    var area: Area = .{ .cells = try allocator.alloc(f64, scratch + 6 * (held + jobs.slack + 2 * guard_cells)) };
    defer allocator.free(area.cells);
    const header: *jobs.Header = @ptrCast(area.cells.ptr);
    header.* = .{
        .xs = area.take(held + jobs.slack),
        .ys = area.take(held + jobs.slack),
        .out = area.take(count + jobs.slack),
        .weights = area.take(length),
        .starts = area.take(count),
        .ends = area.take(count),
        .scratch = area.take(scratch),
        .held = float(held),
        .count = float(count),
        .window = float(window),
        .first = float(length - 1),
        .origin = 0,
        .least = 1,
        .skips_nan = 1,
        .option = 0,
        .q = if (figure == .weighted_mean) float(length) else 1,
        .later = 0,
    };
    const xs = area.from(header.xs)[0..held];
    for (xs, area.from(header.ys)[0..held], 0..) |*x, *y, index| {
        x.* = if (has_gaps and index % 7 == 3) std.math.nan(f64) else @max(lowest, float(index * 37 % 101));
        y.* = float(index % 13);
    }
    @memset(area.from(header.weights)[0..length], 1);
    const starts: [*]u32 = @ptrCast(area.from(header.starts).ptr);
    const ends: [*]u32 = @ptrCast(area.from(header.ends).ptr);
    for (0..count) |k| {
        starts[k] = @intCast(if (is_bounded) k / 5 * 5 else k);
        ends[k] = @intCast(k + length);
    }

    const outcome = rolls.roll(figure, area.cells.ptr);
    try area.expectGuards();
    try expectEqual(@as(contract.Outcome, if (figure == .weighted_mean and is_bounded) .declined else .done), outcome);
    if (outcome == .done) for ([_]usize{ 0, count / 2, count - 1 }) |k| {
        if (expected(figure, xs[starts[k]..ends[k]])) |value| try expectEqual(value, area.from(header.out)[k]);
    };
}

/// Counts of results, and lengths of windows.
const sizes = [_][2]u32{ .{ 1, 1 }, .{ 9, 3 }, .{ 1025, 128 }, .{ 1, 129 }, .{ 1030, 255 }, .{ 70, 4300 }, .{ 2100, 4300 } };

test "every figure stays within the scratch that it asks for, and within the slack" {
    for (std.enums.values(contract.Figure)) |figure| for (sizes) |size| for (0..4) |variant| {
        try check(figure, size[0], size[1], variant & 1 != 0, variant & 2 != 0, 0);
    };
}

test "so does a sum or mean that needs the third grid, and it does not decline" {
    for ([_]contract.Figure{ .sum, .mean }) |figure| for (sizes) |size| for (0..4) |variant| {
        try check(figure, size[0], size[1], variant & 1 != 0, variant & 2 != 0, 1e-20);
    };
}

test "countEarlier finds each edge, and writes less than a vector more" {
    for (1..30) |count| for ([_]f64{ -3, 0, 1.5 }) |shift| for (0..2) |counts_equal| {
        var cells: [80]f64 = @splat(guard);
        cells[0] = shift;
        for (cells[1..31], 0..) |*time, index| time.* = float(index / 3 * 3);
        edges.countEarlier(&cells, 1, 1, @intCast(count), 1, 30, 2 * 48, @intCast(counts_equal));
        for (@as([*]u32, @ptrCast(cells[48..]))[0..count], cells[2..][0..count]) |edge, own| {
            var before: u32 = 1;
            for (cells[2..31]) |time| before += @intFromBool(time < own + shift or (counts_equal == 1 and time == own + shift));
            try expectEqual(before, edge);
        }
        for (cells[48 + (count + 8) / 2 ..]) |cell| try expectEqual(guard, cell);
    };
}

test "fade gives the shares kept and lost, within its two planes" {
    const piece = exponential.piece;
    const cells = try allocator.alloc(f64, 2 * piece + 2);
    defer allocator.free(cells);
    @memset(cells, guard);
    for (cells[1..][0..piece], 0..) |*cell, index| cell.* = float(index) / 97;
    exponential.fade(cells.ptr, 1, piece);
    try expect(cells[0] == guard and cells[2 * piece + 1] == guard);
    for (0..piece) |index| {
        try std.testing.expectApproxEqRel(@exp2(-float(index) / 97), cells[1 + index], 1e-15);
        try std.testing.expectApproxEqRel(-std.math.expm1(-std.math.ln2 * float(index) / 97), cells[1 + piece + index], 1e-15);
    }
}

test "weigh writes one result for each sample, and no more" {
    for ([_]contract.Figure{ .mean, .variance }) |figure| for (1..40) |count| {
        var header = std.mem.zeroInit(exponential.Header, .{ .alpha = 0.5, .seed = 1, .least = 1 });
        var samples: [40]f64 = @splat(3);
        var out: [42]f64 = @splat(guard);
        exponential.weigh(figure, @ptrCast(&header), &samples, 0, &out, 1, @intCast(count), 0);
        for (out, 0..) |cell, at| try expectEqual(@as(f64, if (at == 0 or at > count) guard else if (figure == .mean) 3 else 0), cell);
    };
}
