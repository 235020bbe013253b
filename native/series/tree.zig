//! The states of consecutive runs of samples, under a binary tree that grows as they are added. It gives the middle of
//! a long window in a few merges, so that no sum has a long chain of roundings.

pub const One = @Vector(1, f64);

pub fn Tree(comptime S: type) type {
    return struct {
        pub const State = [S.width]One;
        nodes: [*]align(8) State,
        leaves: usize = 0,

        /// The cells for so many leaves.
        pub inline fn need(leaves: usize) usize {
            return 2 * leaves * S.width;
        }

        /// Nodes lie in order, each between its children, so the tree needs no size in advance.
        inline fn node(self: @This(), level: u6, index: usize) *align(8) State {
            return &self.nodes[((2 * index + 1) << level) - 1];
        }

        pub noinline fn push(self: *@This(), leaf: State) void {
            var state = leaf;
            var index = self.leaves;
            var level: u6 = 0;
            self.leaves += 1;
            while (true) : (level += 1) {
                self.node(level, index).* = state;
                if (index % 2 == 0) return;
                state = S.merge(One, self.node(level, index - 1).*, state);
                index /= 2;
            }
        }

        /// The state of the leaves from `from` up to `to`, of which there must be at least one.
        pub noinline fn range(self: @This(), from: usize, to: usize) State {
            var state: State = undefined;
            var low = from;
            while (low < to) {
                const level: u6 = @intCast(@min(@ctz(low), 63 - @clz(to - low)));
                const next = self.node(level, low >> level).*;
                state = if (low == from) next else S.merge(One, state, next);
                low += @as(usize, 1) << level;
            }
            return state;
        }
    };
}
