//! The library's symbols. A Windows DLL exports only its root module's, so each one forwards from here.

const builtin = @import("builtin");
const contract = @import("contract.zig");
const cpu = @import("cpu.zig");
const Bytes = contract.Bytes;
const DType = contract.DType;
const Statistic = contract.Statistic;

var kernels: *const contract.Table = undefined;
var has_fast_strings = false;

const string_copy_bytes = 8192;

fn table(comptime isa: cpu.Isa) *const contract.Table {
    return @extern(*const contract.Table, .{ .name = "numring_" ++ @tagName(isa), .visibility = .hidden });
}

/// Must be called first. Threads that share the library all store the same values.
export fn selectIsa() cpu.Isa {
    const isa = cpu.detect();
    kernels = if (builtin.cpu.arch != .x86_64) table(.neon) else switch (isa) {
        .avx512 => table(.avx512),
        .avx2 => table(.avx2),
        else => table(.sse2),
    };
    has_fast_strings = cpu.hasFastStrings();
    return isa;
}

inline fn copy(width: u32, target: Bytes, to: u32, source: Bytes, from: u32, count: u32) void {
    if (builtin.cpu.arch == .x86_64 and has_fast_strings and @as(usize, width) * count >= string_copy_bytes) {
        return @import("copy.zig").stringCopy(width, target, to, source, from, count);
    }
    kernels.copy(width, target, to, source, from, count);
}

export fn copyIn(width: u32, storage: Bytes, slot: u32, block: Bytes, from: u32, count: u32) void {
    copy(width, storage, slot, block, from, count);
}

export fn copyOut(width: u32, storage: Bytes, slot: u32, out: Bytes, to: u32, count: u32) void {
    copy(width, out, to, storage, slot, count);
}

export fn square(dtype: DType, storage: Bytes, slot: u32, count: u32) void {
    kernels.square(dtype, storage, slot, count);
}

export fn summarise(statistic: Statistic, dtype: DType, storage: Bytes, slot: u32, count: u32, block: u32, cells: [*]f64, at: u32) void {
    kernels.summarise(statistic, dtype, storage, slot, count, block, cells, at);
}

export fn summariseWide(dtype: DType, storage: Bytes, slot: u32, count: u32, cells: Bytes) void {
    kernels.summariseWide(dtype, storage, slot, count, cells);
}

export fn climb(cells: [*]f64, base: u32, low: u32, high: u32) void {
    kernels.climb(cells, base, low, high);
}

export fn descend(dtype: DType, values: Bytes, links: [*]u32, maxima: [*]const f64, change: i32) u32 {
    return kernels.descend(dtype, values, links, maxima, change);
}

export fn deinterleave(width: u32, storage: Bytes, slot: u32, plane_size: u32, block: Bytes, from: u32, count: u32, channels: u32) void {
    kernels.deinterleave(width, storage, slot, plane_size, block, from, count, channels);
}

export fn interleave(width: u32, storage: Bytes, slot: u32, plane_size: u32, out: Bytes, to: u32, count: u32, channels: u32) void {
    kernels.interleave(width, storage, slot, plane_size, out, to, count, channels);
}

export fn stage(dtype: DType, block: Bytes, from: u32, stride: u32, count: u32, work: [*]f64, row: u32, at: u32) void {
    kernels.stage(dtype, block, from, stride, count, work, row, at);
}

export fn kWeight(work: [*]f64, row_size: u32, pairs: u32, at: u32, count: u32, energies: [*]f64, to: u32) void {
    kernels.kWeight(work, row_size, pairs, at, count, energies, to);
}

export fn truePeak(work: [*]f64, row: u32, count: u32, filter: u32, phases: u32, peak: u32) void {
    kernels.truePeak(work, row, count, filter, phases, peak);
}
