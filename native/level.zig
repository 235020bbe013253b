//! The root of each per-instruction-set object: the same kernels under that set's name.

const contract = @import("contract.zig");
const copy = @import("copy.zig");

const table: contract.Table = .{
    .copy = copy.copy,
    .square = copy.square,
    .summarise = @import("summarise.zig").summarise,
    .summariseWide = @import("wide.zig").summariseWide,
};

comptime {
    @export(&table, .{ .name = "numring_" ++ @import("options").isa, .visibility = .hidden });
}
