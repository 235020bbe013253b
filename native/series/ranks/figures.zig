//! From the order of a window's samples to a quantile or the MAD, as in src/kernels/arithmetic/figures.ts.

const sets = @import("places.zig");
const sorting = @import("sort.zig");
const vectors = @import("../vectors.zig");
const Method = @import("../contract.zig").Method;

/// Where a quantile lies among `count` sorted samples, from 0.
pub inline fn positionOf(q: f64, count: f64, method: Method) f64 {
    const position = q * (count - 1);
    if (method == .linear) return position;
    return switch (method) {
        .linear, .lower => floor(position),
        .higher => ceil(position),
        .midpoint => (floor(position) + ceil(position)) / 2,
        // The addition rounds to a whole number, and a tie to the even one.
        .nearest => (position + 0x1p52) - 0x1p52,
        .nearest_rank => if (q == 0) 0 else ceil(q * count) - 1,
    };
}

pub inline fn quantileOf(set: *sets.Follower, sorted: []const sorting.Entry, position: f64) f64 {
    const fraction = position - floor(position);
    const low = sorted[set.seek(@intFromFloat(position))].value();
    if (fraction == 0) return low;
    return interpolate(low, sorted[set.next()].value(), fraction);
}

inline fn interpolate(low: f64, high: f64, fraction: f64) f64 {
    const distance = high - low;
    const overflows = !(distance < vectors.infinity);
    const between = if (overflows) low * (1 - fraction) + high * fraction else low + distance * fraction;
    return if (low == high) high else between;
}

/// A window's samples by rank.
pub const Ordered = struct {
    set: *const sets.Counter,
    sorted: []const sorting.Entry,

    inline fn at(self: Ordered, rank: isize) f64 {
        return self.sorted[self.set.select(@intCast(rank))].value();
    }
};

/// The half of the samples that is nearest to the median has consecutive ranks. The search for the first of them starts
/// at `hint`, which is then set to it.
pub inline fn madOf(ordered: Ordered, count: isize, hint: *isize) f64 {
    const half = (count + 1) >> 1;
    const is_even = count & 1 == 0;
    const median = if (is_even) interpolate(ordered.at(half - 1), ordered.at(half), 0.5) else ordered.at(half - 1);
    if (!(@abs(median) < vectors.infinity)) return vectors.nan;
    // The half starts at a rank from `low` to `high`.
    var low: isize = 0;
    var high = count - half;
    // How far from the median its first and last samples lie, and those just before and after it.
    var first: f64 = 0;
    var last: f64 = 0;
    var before = vectors.infinity;
    var after = vectors.infinity;
    var guess = hint.*;
    var stride: isize = 1;
    while (low < high) : (stride *= 2) {
        const probe = if (guess >= low and guess < high) guess else (low + high) >> 1;
        const left = median - ordered.at(probe);
        const right = ordered.at(probe + half) - median;
        if (left <= right) {
            high = probe;
            first = left;
            after = right;
            guess -= stride;
        } else {
            low = probe + 1;
            before = left;
            last = right;
            guess += stride;
        }
    }
    hint.* = low;
    if (low == count - half) first = median - ordered.at(low);
    if (low == 0) last = ordered.at(half - 1) - median;
    const farthest = if (first > last) first else last;
    const next_farthest = if (before < after) before else after;
    return @abs(if (is_even) interpolate(farthest, next_farthest, 0.5) else farthest);
}

// These are for numbers from 0 on. SSE2 has no instruction for them, and there is no libc.

inline fn floor(value: f64) f64 {
    return vectors.float(vectors.whole(value));
}

inline fn ceil(value: f64) f64 {
    return floor(value) + vectors.float(@intFromBool(floor(value) < value));
}
