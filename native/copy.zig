//! Moving samples into and out of a ring.

const builtin = @import("builtin");
const contract = @import("contract.zig");
const simd = @import("simd.zig");
const Bytes = contract.Bytes;
const UserArray = contract.UserArray;

/// Set when the library loads.
pub var has_fast_strings = false;

const string_copy_bytes = 8192;
const cache_line = 64;

/// Deno's own way to an address needs the FFI permission each time, which may have been revoked since the load.
pub fn addressOf(array: UserArray) callconv(.c) Bytes {
    return @ptrCast(array);
}

pub fn bytesToCacheLine(array: UserArray) callconv(.c) u32 {
    return @intCast((0 -% @intFromPtr(array)) % cache_line);
}

/// Copies `count` elements of `width` bytes between ranges that do not overlap.
pub fn copyIn(width: u32, storage: Bytes, slot: u32, block: UserArray, from: u32, count: u32) callconv(.c) void {
    copy(width, storage, slot, @ptrCast(block), from, count);
}

pub fn copyOut(width: u32, storage: Bytes, slot: u32, out: UserArray, to: u32, count: u32) callconv(.c) void {
    copy(width, @ptrCast(out), to, storage, slot, count);
}

/// Copies between slices of one length, which do not overlap.
pub inline fn copyCells(target: []f64, source: []const f64) void {
    copyBytes(@ptrCast(target.ptr), @ptrCast(@constCast(source.ptr)), @sizeOf(f64) * source.len);
}

inline fn copy(width: usize, target: Bytes, to: u32, source: Bytes, from: u32, count: u32) void {
    if (builtin.cpu.arch == .x86_64 and has_fast_strings and width * count >= string_copy_bytes) {
        return stringCopy(width, target, to, source, from, count);
    }
    copyBytes(target + to * width, source + from * width, count * width);
}

/// `rep movsb` writes whole cache lines without reading them first.
fn stringCopy(width: usize, target: Bytes, to: u32, source: Bytes, from: u32, count: u32) void {
    const lead = (0 -% @intFromPtr(target + to * width)) % cache_line;
    move(cache_line, target + to * width, source + from * width, 0);
    asm volatile ("rep movsb"
        :
        : [target] "{rdi}" (target + to * width + lead),
          [source] "{rsi}" (source + from * width + lead),
          [size] "{rcx}" (count * width - lead),
        : .{ .rdi = true, .rsi = true, .rcx = true, .memory = true });
}

fn copyBytes(target: Bytes, source: Bytes, size: usize) void {
    const stride = 4 * simd.bytes;
    if (size >= stride) {
        // The first and last moves overlap the loop's, whose stores are then all aligned.
        move(simd.bytes, target, source, 0);
        var at = (0 -% @intFromPtr(target)) % simd.bytes;
        while (at + stride < size) : (at += stride) move(stride, target, source, at);
        return move(stride, target, source, size - stride);
    }
    comptime var piece = stride / 2;
    inline while (piece >= 1) : (piece /= 2) {
        if (size >= piece) {
            move(piece, target, source, 0);
            return move(piece, target, source, size - piece);
        }
    }
}

inline fn move(comptime size: usize, target: Bytes, source: Bytes, at: usize) void {
    const values: @Vector(size, u8) = source[at..][0..size].*;
    target[at..][0..size].* = values;
}

/// Copies float32 samples into float64 cells.
pub fn widen(block: UserArray, from: u32, count: u32, cells: [*]f64, at: u32) callconv(.c) void {
    const source = contract.elements(f32, block) + from;
    const target = cells + at;
    var index: usize = 0;
    while (index + simd.lanes <= count) : (index += simd.lanes) {
        simd.keepRolled(&index);
        target[index..][0..simd.lanes].* = simd.load(f32, source + index);
    }
    while (index < count) : (index += 1) {
        simd.keepRolled(&index);
        target[index] = source[index];
    }
}

/// Replaces `count` floats by their squares.
pub fn square(dtype: contract.DType, storage: Bytes, slot: u32, count: u32) callconv(.c) void {
    switch (dtype) {
        inline .float64, .float32 => |known| {
            const T = known.Element();
            const lanes = simd.bytes / @sizeOf(T);
            var rest = contract.elements(T, storage)[slot..][0..count];
            while (rest.len >= lanes) : (rest = rest[lanes..]) {
                const values: @Vector(lanes, T) = rest[0..lanes].*;
                rest[0..lanes].* = values * values;
            }
            while (rest.len > 0) : (rest = rest[1..]) {
                simd.keepRolled(&rest.len);
                rest[0] *= rest[0];
            }
        },
        else => {},
    }
}
