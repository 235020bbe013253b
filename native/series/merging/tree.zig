//! The partials of consecutive runs of samples, under a binary tree that grows as they are added. It gives the middle
//! of a long window in a few merges, so that no sum has a long chain of roundings.

const Scratch = @import("../scratch.zig").Scratch;

/// Joins two partials of one lane about the reference of the larger, and then moves the reference to their mean.
pub noinline fn merge(first: anytype, second: @TypeOf(first)) @TypeOf(first) {
    const joined = if (first.count[0] >= second.count[0]) first.join(second) else second.join(first);
    return joined.emptyAtMean().join(joined);
}

pub fn Tree(comptime Partial: type) type {
    return struct {
        const Self = @This();

        /// The nodes lie in order, each between its children, so that a new leaf moves none of them.
        nodes: []align(8) Partial,
        leaves: usize = 0,

        pub inline fn need(most_leaves: usize) usize {
            return Scratch.cellsFor(Partial, 2 * most_leaves);
        }

        pub inline fn take(scratch: *Scratch, most_leaves: usize) Self {
            return .{ .nodes = scratch.take(Partial, 2 * most_leaves) };
        }

        inline fn node(self: Self, level: u6, index: usize) *align(8) Partial {
            return &self.nodes[((2 * index + 1) << level) - 1];
        }

        pub noinline fn push(self: *Self, leaf: Partial) void {
            var index = self.leaves;
            var level: u6 = 0;
            self.leaves += 1;
            self.node(level, index).* = leaf;
            while (index % 2 == 1) {
                const parent = merge(self.node(level, index - 1).*, self.node(level, index).*);
                level += 1;
                index /= 2;
                self.node(level, index).* = parent;
            }
        }

        /// The partial of the leaves from `from` up to `to`, of which there must be at least one.
        pub noinline fn range(self: Self, from: usize, to: usize) Partial {
            var partial: Partial = undefined;
            var leaf = from;
            while (leaf < to) {
                // The highest node that starts at this leaf, and ends within the range.
                const level: u6 = @intCast(@min(@ctz(leaf), 63 - @clz(to - leaf)));
                const next = self.node(level, leaf >> level).*;
                partial = if (leaf == from) next else merge(partial, next);
                leaf += @as(usize, 1) << level;
            }
            return partial;
        }
    };
}
