//! Two sets of places in a sorted stretch, each a bit per place: one that follows a quantile, and one that counts.
//! `change` adds a place for a delta of 1, removes it for -1, and does nothing for 0.

const std = @import("std");

/// The cells of either set: a bit for each place, and far fewer above them, with a cache line to spare at each level.
pub inline fn need(size: usize) usize {
    return size / 32 + 8 * (Counter.most_levels + 2);
}

/// Volatile, since there is no libc to have a memset.
fn clear(cells: [*]f64, count: usize) void {
    for (0..(count + 7) / 8) |line| @as(*align(8) volatile @Vector(8, f64), @ptrCast(cells + 8 * line)).* = @splat(0);
}

inline fn bit(place: usize) u64 {
    return @as(u64, 1) << @truncate(place);
}

/// The place of the set bit that has `order` below it. Before AVX-512, some CPUs with `pdep` are very slow at it.
inline fn nthBit(word: u64, order: u64) usize {
    if (@import("builtin").cpu.has(.x86, .avx512f)) return @ctz(asm ("pdep %[mask], %[bits], %[result]"
        : [result] "=r" (-> u64),
        : [bits] "r" (bit(order)),
          [mask] "r" (word),
    ));
    var place: usize = 0;
    inline for (.{ 32, 16, 8, 4, 2, 1 }) |width| place += @as(usize, width) * @intFromBool(@popCount(word & (bit(place + width) - 1)) <= order);
    return place;
}

/// A cursor that moves from member to member. Above the bits are levels that mark the words with any bit set, so that
/// no arrangement of the data makes a step long.
pub const Follower = struct {
    words: [*]u64,
    size: usize,
    /// The cursor, and how many members are below it.
    place: usize = 0,
    below: isize = 0,

    pub fn init(cells: [*]f64, size: usize) Follower {
        clear(cells, size / 60 + 16);
        return .{ .words = @ptrCast(cells), .size = size };
    }

    pub inline fn change(self: *Follower, place: usize, delta: i32) void {
        const before = self.words[place / 64];
        const after = before ^ (@as(u64, @intCast(delta & 1)) << @truncate(place));
        self.words[place / 64] = after;
        self.below += delta & -@as(i32, @intFromBool(place < self.place));
        if (self.size > 64 and (before == 0) != (after == 0)) mark(self.words, self.size, place);
    }

    /// Tells the levels above that the word of `place` has become empty, or has ceased to be.
    noinline fn mark(words: [*]u64, size: usize, place: usize) void {
        const count = (size + 63) / 64;
        if (count == 1) return;
        const word = &words[count + place / 4096];
        const before = word.*;
        word.* ^= bit(place / 64);
        if (before == 0 or word.* == 0) mark(words + count, count, place / 64);
    }

    /// The first member at or above `from`, or if `downwards` the last at or below it. There must be one.
    noinline fn nearest(comptime downwards: bool, words: [*]const u64, size: usize, from: usize) usize {
        const count = (size + 63) / 64;
        var index = from / 64;
        var word = words[index] & if (downwards) (bit(from) << 1) -% 1 else 0 -% bit(from);
        if (word == 0) {
            index = nearest(downwards, words + count, count, if (downwards) index - 1 else index + 1);
            word = words[index];
        }
        return 64 * index + if (downwards) 63 - @clz(word) else @ctz(word);
    }

    /// Moves to the member that has `order` below it. Mostly that is a neighbour in the same word, found with no
    /// branch.
    pub inline fn seek(self: *Follower, order: isize) usize {
        const steps = order - self.below;
        const word = self.words[self.place / 64];
        const upper = word & (0 -% bit(self.place));
        const rising = upper & (upper -% @intFromBool(steps == 1));
        const falling = word ^ upper;
        const is_falling = 0 -% @as(u64, @intFromBool(steps < 0));
        if (@abs(steps) <= 1 and (falling & is_falling) | (rising & ~is_falling) != 0) {
            self.place = (self.place & ~@as(usize, 63)) + (((63 - @as(u64, @clz(falling | 1))) & is_falling) | (@ctz(rising) & ~is_falling));
        } else if (steps < 0) {
            for (0..@abs(steps)) |_| self.place = nearest(true, self.words, self.size, self.place - 1);
        } else {
            self.place = nearest(false, self.words, self.size, self.place);
            for (0..@abs(steps)) |_| self.place = self.next();
        }
        self.below = order;
        return self.place;
    }

    /// The member after the cursor. There must be one.
    pub inline fn next(self: *const Follower) usize {
        const later = self.words[self.place / 64] >> @truncate(self.place) >> 1;
        return if (later != 0) self.place + 1 + @ctz(later) else nearest(false, self.words, self.size, self.place + 1);
    }
};

/// Above the bits is a tree of counts with sixteen children to a node. A node is one vector, of how many members the
/// children before each child have.
pub const Counter = struct {
    const Node = @Vector(16, i32);
    const most_levels = 7;
    words: [*]u64,
    levels: [most_levels][*]align(8) Node = undefined,
    height: usize = 0,

    pub fn init(cells: [*]f64, size: usize) Counter {
        var self: Counter = .{ .words = @ptrCast(cells) };
        var count = (size + 63) / 64;
        var used = std.mem.alignForward(usize, count, 8);
        while (count > 1) : (self.height += 1) {
            count = (count + 15) / 16;
            self.levels[self.height] = @ptrCast(cells + used);
            used += 8 * count;
        }
        clear(cells, used);
        return self;
    }

    pub inline fn change(self: *const Counter, place: usize, delta: i32) void {
        var index = place / 64;
        self.words[index] ^= @as(u64, @intCast(delta & 1)) << @truncate(place);
        for (self.levels[0..self.height]) |nodes| {
            const is_later = std.simd.iota(i32, 16) > @as(Node, @splat(@intCast(index % 16)));
            index /= 16;
            nodes[index] += @select(i32, is_later, @as(Node, @splat(delta)), @as(Node, @splat(0)));
        }
    }

    /// The member that has `order` below it. There must be one.
    pub inline fn select(self: *const Counter, order: i32) usize {
        var index: usize = 0;
        var rest = order;
        var level = self.height;
        while (level > 0) {
            level -= 1;
            const nodes = self.levels[level];
            index = 16 * index + @popCount(@as(u16, @bitCast(nodes[index] <= @as(Node, @splat(rest))))) - 1;
            rest -= @as([*]const i32, @ptrCast(nodes))[index];
        }
        return 64 * index + nthBit(self.words[index], @intCast(rest));
    }

    /// How many members are at most `limit`.
    pub inline fn countUpTo(self: *const Counter, limit: usize) i32 {
        var index = limit / 64;
        var count: i32 = @popCount(self.words[index] << @truncate(~limit));
        for (self.levels[0..self.height]) |nodes| {
            count += @as([*]const i32, @ptrCast(nodes))[index];
            index /= 16;
        }
        return count;
    }
};
