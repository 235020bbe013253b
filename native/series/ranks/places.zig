//! Two sets of places in a sorted run, each with a bit for every place: one that follows a quantile, and one that
//! counts. `change` adds a place for a delta of 1, removes it for -1, and does nothing for 0.

const builtin = @import("builtin");
const std = @import("std");
const vectors = @import("../vectors.zig");

/// The cells of either set: a bit for each place, and far fewer above them, with a cache line to spare at each level.
pub inline fn need(size: usize) usize {
    return size / 32 + 8 * (Counter.most_levels + 2);
}

/// The first `count` cells, as words that are all 0.
inline fn emptyWords(cells: []f64, count: usize) []u64 {
    const used = cells[0..std.mem.alignForward(usize, count, 8)];
    vectors.fill(used, 0);
    return @ptrCast(used);
}

inline fn wordsFor(size: usize) usize {
    return (size + 63) / 64;
}

inline fn bit(place: usize) u64 {
    return @as(u64, 1) << @truncate(place);
}

/// The bit of a place if the delta is 1 or -1, and else none.
inline fn bitIf(place: usize, delta: i32) u64 {
    return @as(u64, @intCast(delta & 1)) << @truncate(place);
}

/// The place of the set bit that has `order` below it. Before AVX-512, some CPUs with `pdep` are very slow at it.
inline fn nthBit(word: u64, order: u64) usize {
    if (builtin.cpu.has(.x86, .avx512f)) return @ctz(asm ("pdep %[mask], %[bits], %[result]"
        : [result] "=r" (-> u64),
        : [bits] "r" (bit(order)),
          [mask] "r" (word),
    ));
    var place: usize = 0;
    inline for (.{ 32, 16, 8, 4, 2, 1 }) |width| {
        const is_further = @popCount(word & (bit(place + width) - 1)) <= order;
        place += @as(usize, width) * @intFromBool(is_further);
    }
    return place;
}

/// A cursor that moves from member to member. After the bits come levels that mark the words with any bit set, so that
/// no arrangement of the data makes a step long.
pub const Follower = struct {
    words: []u64,
    size: usize,
    /// The cursor, and how many members are below it.
    place: usize = 0,
    below: isize = 0,

    pub inline fn init(cells: []f64, size: usize) Follower {
        return .{ .words = emptyWords(cells, size / 60 + 8), .size = size };
    }

    pub inline fn change(self: *Follower, place: usize, delta: i32) void {
        const before = self.words[place / 64];
        const after = before ^ bitIf(place, delta);
        self.words[place / 64] = after;
        self.below += delta & -@as(i32, @intFromBool(place < self.place));
        if (self.size > 64 and (before == 0) != (after == 0)) mark(self.words, self.size, place);
    }

    /// Tells the levels above that the word of `place` has become empty, or has ceased to be.
    noinline fn mark(words: []u64, size: usize, place: usize) void {
        const count = wordsFor(size);
        if (count == 1) return;
        const word = &words[count + place / 4096];
        const before = word.*;
        word.* ^= bit(place / 64);
        if (before == 0 or word.* == 0) mark(words[count..], count, place / 64);
    }

    /// The first member at or above `from`. There must be one.
    noinline fn firstFrom(words: []const u64, size: usize, from: usize) usize {
        const later = words[from / 64] & (0 -% bit(from));
        if (later != 0) return from / 64 * 64 + @ctz(later);
        const index = firstFrom(words[wordsFor(size)..], wordsFor(size), from / 64 + 1);
        return 64 * index + @ctz(words[index]);
    }

    /// The last member at or below `from`. There must be one.
    noinline fn lastUpTo(words: []const u64, size: usize, from: usize) usize {
        const earlier = words[from / 64] & ((bit(from) << 1) -% 1);
        if (earlier != 0) return from / 64 * 64 + 63 - @clz(earlier);
        const index = lastUpTo(words[wordsFor(size)..], wordsFor(size), from / 64 - 1);
        return 64 * index + 63 - @clz(words[index]);
    }

    /// Moves to the member that has `order` below it. Mostly that is a neighbour in the same word. Which way it lies
    /// cannot be predicted, so both are worked out, and a mask picks one.
    pub inline fn seek(self: *Follower, order: isize) usize {
        const steps = order - self.below;
        const word = self.words[self.place / 64];
        const from_cursor = word & (0 -% bit(self.place));
        const above = from_cursor & (from_cursor -% @intFromBool(steps == 1));
        const below = word ^ from_cursor;
        const goes_down = 0 -% @as(u64, @intFromBool(steps < 0));
        const candidates = (below & goes_down) | (above & ~goes_down);
        if (@abs(steps) <= 1 and candidates != 0) {
            const highest_below = 63 - @as(u64, @clz(below | 1));
            self.place = self.place / 64 * 64 + ((highest_below & goes_down) | (@ctz(above) & ~goes_down));
        } else if (steps < 0) {
            for (0..@abs(steps)) |_| self.place = lastUpTo(self.words, self.size, self.place - 1);
        } else {
            self.place = firstFrom(self.words, self.size, self.place);
            for (0..@abs(steps)) |_| self.place = self.next();
        }
        self.below = order;
        return self.place;
    }

    /// The member after the cursor. There must be one.
    pub inline fn next(self: *const Follower) usize {
        const later = self.words[self.place / 64] >> @truncate(self.place) >> 1;
        return if (later != 0) self.place + 1 + @ctz(later) else firstFrom(self.words, self.size, self.place + 1);
    }
};

/// After the bits comes a tree of counts with sixteen children to a node. For each child, a node holds how many members
/// the children before it have.
pub const Counter = struct {
    const fan = 16;
    const Node = @Vector(fan, i32);
    const node_cells = @sizeOf(Node) / @sizeOf(f64);
    const most_levels = 7;

    words: []u64,
    /// From the lowest up. A level has `fan` counts for each of its nodes.
    levels: [most_levels][]i32 = undefined,
    height: usize = 0,

    pub fn init(cells: []f64, size: usize) Counter {
        var self: Counter = .{ .words = emptyWords(cells, wordsFor(size)) };
        var used = self.words.len;
        var nodes = wordsFor(size);
        while (nodes > 1) : (self.height += 1) {
            nodes = (nodes + fan - 1) / fan;
            self.levels[self.height] = @ptrCast(emptyWords(cells[used..], node_cells * nodes));
            used += node_cells * nodes;
        }
        return self;
    }

    pub inline fn change(self: *const Counter, place: usize, delta: i32) void {
        var index = place / 64;
        self.words[index] ^= bitIf(place, delta);
        for (self.levels[0..self.height]) |counts| {
            const is_later = std.simd.iota(i32, fan) > @as(Node, @splat(@intCast(index % fan)));
            index /= fan;
            const node = counts[fan * index ..][0..fan];
            node.* = @as(Node, node.*) + @select(i32, is_later, @as(Node, @splat(delta)), @as(Node, @splat(0)));
        }
    }

    /// The member that has `order` below it. There must be one.
    pub inline fn select(self: *const Counter, order: i32) usize {
        var index: usize = 0;
        var rest = order;
        var level = self.height;
        while (level > 0) {
            level -= 1;
            const counts = self.levels[level];
            const has_started = @as(Node, counts[fan * index ..][0..fan].*) <= @as(Node, @splat(rest));
            index = fan * index + @popCount(@as(u16, @bitCast(has_started))) - 1;
            rest -= counts[index];
        }
        return 64 * index + nthBit(self.words[index], @intCast(rest));
    }

    /// How many members are at most `limit`.
    pub inline fn countUpTo(self: *const Counter, limit: usize) i32 {
        var index = limit / 64;
        var count: i32 = @popCount(self.words[index] << @truncate(~limit));
        for (self.levels[0..self.height]) |counts| {
            count += counts[index];
            index /= fan;
        }
        return count;
    }
};
