//! Moving samples into and out of a ring.

const contract = @import("contract.zig");
const simd = @import("simd.zig");
const Bytes = contract.Bytes;

/// Copies `count` elements of `width` bytes between ranges that do not overlap.
pub fn copy(width: u32, target: Bytes, to: u32, source: Bytes, from: u32, count: u32) callconv(.c) void {
    const scale: usize = width;
    copyBytes(target + to * scale, source + from * scale, count * scale);
}

/// `copy` for 64 bytes or more on x86, with `rep movsb`: it writes whole cache lines without reading them first.
pub fn stringCopy(width: usize, target: Bytes, to: u32, source: Bytes, from: u32, count: u32) void {
    const lead = (0 -% @intFromPtr(target + to * width)) % 64;
    move(64, target + to * width, source + from * width, 0);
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
            for (rest) |*value| value.* *= value.*;
        },
        else => {},
    }
}
