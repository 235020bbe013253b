//! Vector types at the width of the instruction set being compiled.

const builtin = @import("builtin");

const is_x86 = builtin.cpu.arch == .x86_64;
pub const bytes = if (builtin.cpu.has(.x86, .avx512f)) 64 else if (builtin.cpu.has(.x86, .avx2)) 32 else 16;
pub const lanes = bytes / 8;

pub const Floats = @Vector(lanes, f64);
pub const Counts = @Vector(lanes, i64);
pub const Mask = @Vector(lanes, bool);

/// The scans of a series work on rows, which have at least four lanes.
pub const row_lanes = @max(4, lanes);
pub const Row = @Vector(row_lanes, f64);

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
pub inline fn justBelow(sizes: Floats) Floats {
    return @bitCast(@as(Counts, @bitCast(sizes)) -% @as(Counts, @splat(1)));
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

/// Keeps a row whole in a register. LLVM would split a transpose into small moves, and turn the store of a minimum
/// into a masked one, which is very slow on AMD.
pub inline fn keepWhole(row: Row) Row {
    if (!is_x86 or row_lanes > lanes) return row;
    return asm (""
        : [result] "=v" (-> Row),
        : [row] "0" (row),
    );
}
