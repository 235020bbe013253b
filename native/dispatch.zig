//! Sends each call to the kernels that were compiled for this CPU.

const builtin = @import("builtin");
const cpu = @import("cpu.zig");
const kernels = @import("kernels.zig");

pub const names = @typeInfo(kernels).@"struct".decl_names;

/// One instruction set's kernels, in the order of `names`.
pub const Table = extern struct {
    functions: [names.len]*const anyopaque,
    has_fast_strings: *bool,
};

var chosen: *const Table = undefined;

fn tableOf(comptime isa: cpu.Isa) *const Table {
    return @extern(*const Table, .{ .name = "numring_" ++ @tagName(isa), .visibility = .hidden });
}

/// Must be called first. Threads that share the library all store the same values. Only tests and benchmarks ask for
/// less than the widest set that the CPU has, and Arm has just the one.
pub fn selectIsa(widest: cpu.Isa) callconv(.c) cpu.Isa {
    const found = cpu.detect();
    const isa = if (found != .neon and @backingInt(widest) < @backingInt(found)) widest else found;
    chosen = if (builtin.cpu.arch != .x86_64) tableOf(.neon) else switch (isa) {
        .avx512 => if (builtin.os.tag == .macos) unreachable else tableOf(.avx512),
        .avx2 => tableOf(.avx2),
        else => tableOf(.sse2),
    };
    chosen.has_fast_strings.* = cpu.hasFastStrings();
    return isa;
}

pub fn Kernel(comptime index: usize) type {
    return @TypeOf(@field(kernels, names[index]));
}

pub inline fn kernel(comptime index: usize) *const Kernel(index) {
    return @ptrCast(@alignCast(chosen.functions[index]));
}
