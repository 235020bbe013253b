//! Vector types at the width of the instruction set being compiled.

const builtin = @import("builtin");

const is_x86 = builtin.cpu.arch == .x86_64;
pub const bytes = if (builtin.cpu.has(.x86, .avx512f)) 64 else if (builtin.cpu.has(.x86, .avx2)) 32 else 16;
pub const lanes = bytes / 8;

pub const Floats = @Vector(lanes, f64);
pub const Counts = @Vector(lanes, i64);
pub const Mask = @Vector(lanes, bool);

/// The lanes of the series kernels, which are at least four. A test may set another number, on any CPU.
pub const series_lanes: comptime_int = if (builtin.is_test) @import("options").series_lanes else @max(4, lanes);

pub inline fn all(value: f64) Floats {
    return @splat(value);
}

pub inline fn widen(comptime T: type, values: @Vector(lanes, T)) Floats {
    return if (@typeInfo(T) == .float) @floatCast(values) else @floatFromInt(values);
}

/// Loads one vector's worth of samples as float64.
pub inline fn load(comptime T: type, source: [*]const T) Floats {
    return widen(T, source[0..lanes].*);
}

/// SSE2 has no fused instruction, and emulating one is very slow.
pub const has_fma = !is_x86 or builtin.cpu.has(.x86, .fma);

pub inline fn mulAdd(a: anytype, b: @TypeOf(a), c: @TypeOf(a)) @TypeOf(a) {
    return if (has_fma) @mulAdd(@TypeOf(a), a, b, c) else a * b + c;
}

/// Unlike `@min`, this is one instruction on x86. A NaN in `candidate` is ignored.
pub inline fn lower(candidate: anytype, best: @TypeOf(candidate)) @TypeOf(candidate) {
    return @select(f64, candidate < best, candidate, best);
}

pub inline fn higher(candidate: anytype, best: @TypeOf(candidate)) @TypeOf(candidate) {
    return @select(f64, candidate > best, candidate, best);
}

/// The float before each size. That of zero is a NaN, which `lower` ignores.
pub inline fn justBelow(sizes: anytype) @TypeOf(sizes) {
    const Bits = @Vector(@typeInfo(@TypeOf(sizes)).vector.len, i64);
    return @bitCast(@as(Bits, @bitCast(sizes)) -% @as(Bits, @splat(1)));
}

pub inline fn add(a: anytype, b: @TypeOf(a)) @TypeOf(a) {
    return a + b;
}

/// Combines the lanes pairwise; `@reduce` would add floats one after another.
pub inline fn across(comptime combine: anytype, vector: anytype) f64 {
    const length = @typeInfo(@TypeOf(vector)).vector.len;
    if (length == 1) return vector[0];
    const values: [length]f64 = vector;
    const Half = @Vector(length / 2, f64);
    return across(combine, combine(@as(Half, values[0 .. length / 2].*), @as(Half, values[length / 2 ..].*)));
}

/// Adds one to each lane of `counts` where `mask` is set.
pub inline fn tally(counts: Counts, mask: Mask) Counts {
    return counts - @select(i64, mask, @as(Counts, @splat(-1)), @as(Counts, @splat(0)));
}

pub inline fn total(counts: Counts) f64 {
    return @floatFromInt(@reduce(.Add, counts));
}

/// Stops the compiler from unrolling or vectorising a loop where that would only add size.
pub inline fn keepRolled(index: *usize) void {
    index.* = asm volatile (""
        : [result] "=r" (-> usize),
        : [index] "0" (index.*),
    );
}

/// Keeps a vector whole in a register, since LLVM would split a transpose into small moves.
pub inline fn keepWhole(vector: anytype) @TypeOf(vector) {
    if (!is_x86 or @sizeOf(@TypeOf(vector)) > bytes) return vector;
    return asm (""
        : [result] "=v" (-> @TypeOf(vector)),
        : [vector] "0" (vector),
    );
}
