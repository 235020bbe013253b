//! Where windows by age start and end: the twin of src/kernels/series/edges.ts.

const native = @import("../contract.zig");
const contract = @import("contract.zig");
const vectors = @import("vectors.zig");
const whole = vectors.whole;

/// So many rows look for their edges together, so that there is one branch that is hard to predict for all of them.
const rows_together = 8;

/// Carries out the `EdgeSearch` at the start of the work area, in float64 times.
pub fn findEdges(work: [*]f64, times: native.UserArray) callconv(.c) void {
    const search: *const contract.EdgeSearch = @ptrCast(work);
    find(f64, work, native.elements(f64, times), search.shift);
}

/// The same in times that are signed 64-bit integers.
pub fn findExactEdges(work: [*]f64, times: native.UserArray) callconv(.c) void {
    const search: *const contract.EdgeSearch = @ptrCast(work);
    const high: i64 = @intFromFloat(search.shift_high);
    find(i64, work, native.elements(i64, times), (high << 32) + @as(i64, @intFromFloat(search.shift)));
}

/// An index up to which the times from `from` on are finite and never fall. It goes by whole vectors, and leaves the
/// last few to src/kernels/series/rise.ts. The first time must not be NaN or -infinity.
pub fn skipRise(times: native.UserArray, from: u32, to: u32) callconv(.c) u32 {
    const values = native.elements(f64, times)[0..to];
    var at: usize = from;
    while (at + vectors.lanes < to) : (at += vectors.lanes) {
        const later = vectors.load(values, at + 1);
        if (!vectors.every((later >= vectors.load(values, at)) & (later < vectors.all(vectors.infinity)))) break;
    }
    return @intCast(at);
}

inline fn find(comptime T: type, work: [*]f64, array: [*]const T, shift: T) void {
    const search: *const contract.EdgeSearch = @ptrCast(work);
    const times = array[whole(search.times_at)..][0..whole(search.high)];
    const own_times = times[whole(search.first_own)..][0..whole(search.row_count)];
    const edges = @as([*]u32, @ptrCast(work))[whole(search.edges_at)..][0..own_times.len];
    if (search.counts_equal != 0) {
        countEarlier(T, true, times, whole(search.low), own_times, shift, edges);
    } else {
        countEarlier(T, false, times, whole(search.low), own_times, shift, edges);
    }
}

/// Each row's edge is `low`, plus the number of times from there on that are before its own time plus the shift.
noinline fn countEarlier(
    comptime T: type,
    comptime counts_equal: bool,
    times: []const T,
    low: usize,
    own_times: []const T,
    shift: T,
    edges: []u32,
) void {
    const Times = @Vector(rows_together, T);
    const Counts = @Vector(rows_together, i64);
    var next = low;
    var row: usize = 0;
    while (row < own_times.len) : (row += rows_together) {
        const is_whole = row + rows_together <= own_times.len;
        var own: Times = undefined;
        if (is_whole) own = own_times[row..][0..rows_together].* else inline for (0..rows_together) |lane| {
            own[lane] = own_times[@min(row + lane, own_times.len - 1)];
        }
        const limits = if (T == f64) limitsOf(counts_equal, own, shift) else own +| @as(Times, @splat(shift));
        var found: Counts = @splat(@intCast(next));
        while (next < times.len and isBefore(counts_equal, times[next], limits[rows_together - 1])) : (next += 1) {
            const is_before = isBefore(counts_equal, @as(Times, @splat(times[next])), limits);
            found -= @select(i64, is_before, @as(Counts, @splat(-1)), @as(Counts, @splat(0)));
        }
        const indexes: @Vector(rows_together, u32) = @intCast(found);
        if (is_whole) edges[row..][0..rows_together].* = indexes else inline for (0..rows_together) |lane| {
            if (row + lane < edges.len) edges[row + lane] = indexes[lane];
        }
    }
}

/// As `limitOf` in the twin: an open end never falls on the row's own time, however large that is.
inline fn limitsOf(comptime counts_equal: bool, own: anytype, shift: f64) @TypeOf(own) {
    const V = @TypeOf(own);
    const limits = own + vectors.splat(V, shift);
    const is_open_end = if (counts_equal) shift < 0 else shift > 0;
    if (!is_open_end or !vectors.any(limits == own)) return limits;
    // This share of a float is just over half its last place, and so rounds to the next one (Rump and others, 2009).
    const share = if (counts_equal) -0x1.0000000000001p-53 else 0x1.0000000000001p-53;
    return @select(f64, limits == own, own + @abs(own) * vectors.splat(V, share), limits);
}

inline fn isBefore(comptime counts_equal: bool, time: anytype, limit: @TypeOf(time)) @TypeOf(time < limit) {
    return if (counts_equal) time <= limit else time < limit;
}
