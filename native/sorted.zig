//! The sorted samples of src/windows/: a descent through the B+ tree, and an exchange in the flat array. Samples are
//! compared and shifted as vectors, so there is no branch to mispredict.

const std = @import("std");
const contract = @import("contract.zig");
const simd = @import("simd.zig");

pub const leaf = 48;
pub const branch = 64;

/// The integers of the tree: its state, the path of the last descent, then a record per branch.
pub const Links = extern struct { root: u32, height: u32, path: [14]u32 };
pub const Branch = extern struct { counts: [branch]u32, children: [branch]u32, used: u32 };
pub const first_branch = @sizeOf(Links) / 4;

/// Finds the first leaf that reaches `maxima[0]`. A `change` of 1 inserts that sample there, and -1 removes it.
/// Returns twice the leaf's new size, plus one if the change was at its end.
pub fn descend(dtype: contract.DType, values: contract.Bytes, links: [*]u32, maxima: [*]const f64, change: i32) callconv(.c) u32 {
    const state: *Links = @ptrCast(links);
    const sample = maxima[0];
    var node: usize = state.root;
    var size: usize = 0;
    for (state.path[0..state.height]) |*step| {
        const first = first_branch + node * (@sizeOf(Branch) / 4);
        const record: *Branch = @ptrCast(links + first);
        const entry = search(maxima[1 + node * branch ..][0..branch], record.used, sample);
        size = record.counts[entry];
        record.counts[entry] +%= @bitCast(change);
        step.* = @intCast(node * branch + entry);
        node = record.children[entry];
    }
    if (change == 0) return 0;
    switch (dtype) {
        inline .float64, .float32 => |known| {
            const T = known.Element();
            const samples = contract.elements(T, values)[node * leaf ..][0..leaf];
            const is_last = if (change > 0) insert(T, samples, size, @floatCast(sample)) else remove(T, samples, size, @floatCast(sample));
            return 2 * (@as(u32, @intCast(size)) +% @as(u32, @bitCast(change))) + @intFromBool(is_last);
        },
        else => return 0,
    }
}

/// The cell at which the samples of a flat array start.
pub const first_sorted = 8;

/// Among `count` sorted samples, exchanges `cells[0]` for `cells[1]`. 16 infinities must follow them.
pub fn exchange(cells: [*]f64, count: u32) callconv(.c) void {
    const lanes = simd.lanes;
    const leaving = simd.all(cells[0]);
    const entering = simd.all(cells[1]);
    const samples = cells + first_sorted;
    var old = simd.load(f64, samples);
    var last_kept = simd.all(-std.math.inf(f64));
    var at: usize = 0;
    while (at < count) : (at += lanes) {
        simd.keepRolled(&at);
        const next = simd.load(f64, samples + at + lanes);
        const kept = @select(f64, old < leaving, old, std.simd.mergeShift(old, next, 1));
        store(f64, &samples[at], simd.higher(std.simd.mergeShift(last_kept, kept, lanes - 1), simd.lower(entering, kept)));
        old = next;
        last_kept = kept;
    }
}

/// The first of `used` keys that reaches `sample`, or the last: first its group of eight, then its place there.
inline fn search(keys: *const [branch]f64, used: usize, sample: f64) usize {
    var first: usize = 0;
    inline for (1..branch / 8) |group| first += @intFromBool(8 * group < used) & @intFromBool(keys[8 * group - 1] < sample);
    first *= 8;
    const Group = @Vector(8, f64);
    const reaches: u8 = @bitCast(@as(Group, keys[first..][0..8].*) >= @as(Group, @splat(sample)));
    return @min(used - 1, first + @ctz(reaches));
}

fn Vector(comptime T: type) type {
    return @Vector(simd.bytes / @sizeOf(T), T);
}

/// Volatile, or LLVM would store only the lanes that change, and masked stores are very slow on AMD.
inline fn store(comptime T: type, target: *T, values: Vector(T)) void {
    @as(*align(@sizeOf(T)) volatile Vector(T), @ptrCast(target)).* = values;
}

// In both of these, the lanes past `size` hold leftovers.

inline fn insert(comptime T: type, samples: *[leaf]T, size: usize, sample: T) bool {
    const lanes = simd.bytes / @sizeOf(T);
    const largest = if (size == 0) sample else samples[size - 1];
    const wanted: Vector(T) = @splat(sample);
    inline for (0..leaf / lanes) |part| {
        const at = leaf - lanes - part * lanes;
        const old: Vector(T) = samples[at..][0..lanes].*;
        const before: Vector(T) = if (at == 0) std.simd.shiftElementsRight(old, 1, sample) else samples[at - 1 ..][0..lanes].*;
        const raised = @select(T, before > wanted, before, wanted);
        store(T, &samples[at], @select(T, raised < old, raised, old));
    }
    samples[size] = if (largest > sample) largest else sample;
    return largest <= sample;
}

inline fn remove(comptime T: type, samples: *[leaf]T, size: usize, sample: T) bool {
    const lanes = simd.bytes / @sizeOf(T);
    const is_last = samples[size - 1] <= sample;
    inline for (0..leaf / lanes) |part| {
        const at = part * lanes;
        const old: Vector(T) = samples[at..][0..lanes].*;
        const after: Vector(T) = if (at + lanes == leaf) std.simd.shiftElementsLeft(old, 1, sample) else samples[at + 1 ..][0..lanes].*;
        store(T, &samples[at], @select(T, old < @as(Vector(T), @splat(sample)), old, after));
    }
    return is_last;
}
