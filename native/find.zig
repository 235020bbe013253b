//! Searching for a sample.

const contract = @import("contract.zig");
const simd = @import("simd.zig");

/// How many samples come before the first that is `wanted[0]`, as `Object.is` judges; `count` if there is none.
pub fn find(dtype: contract.DType, storage: contract.Bytes, slot: u32, count: u32, wanted: contract.Bytes) callconv(.c) u32 {
    switch (dtype) {
        inline else => |known| {
            const T = known.Element();
            const samples = contract.elements(T, storage)[slot..][0..count];
            const sample = contract.elements(T, wanted)[0];
            if (@typeInfo(T) == .float and sample != sample) return @intCast(search(T, true, samples, sample));
            return @intCast(indexOf(T, samples, sample));
        },
    }
}

/// The index of the first sample with exactly the bits of `wanted`, or the length.
pub fn indexOf(comptime T: type, samples: []const T, wanted: T) usize {
    const Bits = @Int(.unsigned, @bitSizeOf(T));
    return search(Bits, false, @as([*]const Bits, @ptrCast(samples.ptr))[0..samples.len], @bitCast(wanted));
}

noinline fn search(comptime T: type, comptime wants_nan: bool, samples: []const T, wanted: T) usize {
    const step = 2 * simd.bytes / @sizeOf(T);
    const Step = @Vector(step, T);
    var index: usize = 0;
    while (index + step <= samples.len) : (index += step) {
        const values: Step = samples[index..][0..step].*;
        if (@reduce(.Or, if (wants_nan) values != values else values == @as(Step, @splat(wanted)))) break;
    }
    while (index < samples.len) : (index += 1) {
        if (if (wants_nan) samples[index] != samples[index] else samples[index] == wanted) break;
    }
    return index;
}
