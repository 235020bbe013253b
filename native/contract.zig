//! The codes that TypeScript calls with: the twin of src/kernels/contract.ts.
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
    squares_skipping_nan,
    moments_skipping_nan,
    pairs,
    pairs_skipping_nan,
};

/// Memory that numring allocated, which never moves. It is passed by address.
pub const Bytes = [*]u8;
/// A user's typed array, which may move between calls. The runtime finds its address each time.
pub const UserArray = *anyopaque;

/// Typed arrays promise no more alignment than their element's.
pub inline fn elements(comptime T: type, array: anytype) [*]T {
    return @ptrCast(@alignCast(array));
}
