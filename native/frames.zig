//! Between interleaved frames and a ring's planes. Elements are moved as unsigned integers of their width.

const std = @import("std");
const contract = @import("contract.zig");
const simd = @import("simd.zig");
const Bytes = contract.Bytes;
const UserArray = contract.UserArray;

const Direction = enum { to_planes, to_frames };

/// Splits `count` frames from frame `from` on into planes that lie `plane_size` elements apart.
pub fn deinterleave(width: u32, storage: Bytes, slot: u32, plane_size: u32, block: UserArray, from: u32, count: u32, channels: u32) callconv(.c) void {
    byWidth(.to_planes, width, storage, slot, plane_size, block, from, count, channels);
}

pub fn interleave(width: u32, storage: Bytes, slot: u32, plane_size: u32, out: UserArray, to: u32, count: u32, channels: u32) callconv(.c) void {
    byWidth(.to_frames, width, storage, slot, plane_size, out, to, count, channels);
}

inline fn byWidth(comptime direction: Direction, width: u32, storage: Bytes, slot: usize, plane_size: usize, block: UserArray, first: usize, count: usize, channels: usize) void {
    inline for (.{ u8, u16, u32, u64 }) |T| {
        if (width == @sizeOf(T)) {
            const planes = contract.elements(T, storage) + slot;
            const frames = contract.elements(T, block) + first * channels;
            const done = if (channels == 2) stereo(direction, T, planes, planes + plane_size, frames, count) else 0;
            for (0..channels) |channel| {
                const plane = planes + channel * plane_size;
                for (done..count) |frame| switch (direction) {
                    .to_planes => plane[frame] = frames[frame * channels + channel],
                    .to_frames => frames[frame * channels + channel] = plane[frame],
                };
            }
        }
    }
}

/// Moves whole vectors of frames, and returns how many frames that was.
inline fn stereo(comptime direction: Direction, comptime T: type, left: [*]T, right: [*]T, frames: [*]T, count: usize) usize {
    const lanes = @min(16, simd.bytes / @sizeOf(T));
    const Plane = @Vector(lanes, T);
    var frame: usize = 0;
    while (frame + lanes <= count) : (frame += lanes) {
        const pairs = frames[2 * frame ..][0 .. 2 * lanes];
        switch (direction) {
            .to_planes => {
                const split = std.simd.deinterlace(2, @as(@Vector(2 * lanes, T), pairs.*));
                left[frame..][0..lanes].* = split[0];
                right[frame..][0..lanes].* = split[1];
            },
            .to_frames => pairs.* = std.simd.interlace([2]Plane{ left[frame..][0..lanes].*, right[frame..][0..lanes].* }),
        }
    }
    return frame;
}
