//! The codes and signatures that TypeScript calls with: the twin of src/kernels/contract.ts.
//! Callers check every bound. Counts and offsets are in elements.

pub const DType = enum(u32) {
    float64,
    float32,
    int32,
    uint32,
    int16,
    uint8,
    int64,
    uint64,

    pub fn Element(comptime dtype: DType) type {
        return switch (dtype) {
            .float64 => f64,
            .float32 => f32,
            .int32 => i32,
            .uint32 => u32,
            .int16 => i16,
            .uint8 => u8,
            .int64 => i64,
            .uint64 => u64,
        };
    }
};

pub const Statistic = enum(u32) {
    sum,
    squares,
    moments,
    above,
    extremes,
    gate,
    sum_skipping_nan,
    squares_skipping_nan,
    moments_skipping_nan,
};

pub const Bytes = [*]u8;

/// Typed arrays promise no more alignment than their element's.
pub inline fn elements(comptime T: type, bytes: Bytes) [*]T {
    return @ptrCast(@alignCast(bytes));
}

/// One instruction set's kernels.
pub const Table = extern struct {
    copy: *const fn (u32, Bytes, u32, Bytes, u32, u32) callconv(.c) void,
    square: *const fn (DType, Bytes, u32, u32) callconv(.c) void,
    summarise: *const fn (Statistic, DType, Bytes, u32, u32, u32, [*]f64, u32) callconv(.c) void,
    summariseWide: *const fn (DType, Bytes, u32, u32, Bytes) callconv(.c) void,
    climb: *const fn ([*]f64, u32, u32, u32) callconv(.c) void,
    descend: *const fn (DType, Bytes, [*]u32, [*]const f64, i32) callconv(.c) u32,
    deinterleave: *const fn (u32, Bytes, u32, u32, Bytes, u32, u32, u32) callconv(.c) void,
    interleave: *const fn (u32, Bytes, u32, u32, Bytes, u32, u32, u32) callconv(.c) void,
    stage: *const fn (DType, Bytes, u32, u32, u32, [*]f64, u32, u32) callconv(.c) void,
    kWeight: *const fn ([*]f64, u32, u32, u32, u32, [*]f64, u32) callconv(.c) void,
    truePeak: *const fn ([*]f64, u32, u32, u32, u32, u32) callconv(.c) void,
};
