//! Where windows by age start and end: the twin of `countEarlier` in src/kernels/series.ts.

const lanes = 8;
const Times = @Vector(lanes, f64);
const Counts = @Vector(lanes, i64);

/// For each of the `count` times from `first` on, it finds the first one from `low` up to `high` that is not earlier
/// than that time plus `cells[0]`. It may write a few more. `edges_at` counts in u32, and `times_at` in cells.
pub fn countEarlier(cells: [*]f64, times_at: u32, first: u32, count: u32, low: u32, high: u32, edges_at: u32, counts_equal: u32) callconv(.c) void {
    const times = cells + times_at;
    const edges = @as([*]u32, @ptrCast(cells)) + edges_at;
    if (counts_equal != 0) find(true, times[0..high], low, times[first..][0..count], cells[0], edges) else find(false, times[0..high], low, times[first..][0..count], cells[0], edges);
}

/// Eight windows at a time count the times that are before their edge, so there is one branch for eight results.
inline fn find(comptime counts_equal: bool, times: []const f64, low: usize, own: []const f64, shift: f64, edges: [*]u32) void {
    var next = low;
    var k: usize = 0;
    while (k < own.len) : (k += lanes) {
        const limits = @as(Times, own.ptr[k..][0..lanes].*) + @as(Times, @splat(shift));
        const last = own[@min(k + lanes, own.len) - 1] + shift;
        var found: Counts = @splat(@intCast(next));
        while (next < times.len and (if (counts_equal) times[next] <= last else times[next] < last)) : (next += 1) {
            const time: Times = @splat(times[next]);
            found -= @select(i64, if (counts_equal) time <= limits else time < limits, @as(Counts, @splat(-1)), @as(Counts, @splat(0)));
        }
        edges[k..][0..lanes].* = @as(@Vector(lanes, u32), @intCast(found));
    }
}
