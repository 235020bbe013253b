//! The root of each per-instruction-set object: the same kernels under that set's name.

const dispatch = @import("dispatch.zig");
const kernels = @import("kernels.zig");

const table: dispatch.Table = filled: {
    var functions: [dispatch.names.len]*const anyopaque = undefined;
    for (&functions, dispatch.names) |*function, name| function.* = &@field(kernels, name);
    break :filled .{ .functions = functions, .has_fast_strings = &@import("copy.zig").has_fast_strings };
};

comptime {
    @export(&table, .{ .name = "numring_" ++ @import("options").isa, .visibility = .hidden });
}
