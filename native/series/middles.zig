//! The whole chunks in the middle of a long window, for chunked.zig. A few are joined for all lanes at once. Many go
//! through a tree, so that the cost does not grow with the window.

const simd = @import("../simd.zig");
const Job = @import("job.zig").Job;
const cellsFor = @import("job.zig").cellsFor;
const longest_chunk = @import("job.zig").longest_chunk;
const slack = @import("job.zig").slack;
const Tree = @import("tree.zig").Tree;

const lanes = simd.row_lanes;
const Row = simd.Row;
const few_chunks = 32;

/// The length of a window's chunks. They leave as little over as they can.
pub inline fn chunkOf(window: usize) usize {
    return window / ((window + longest_chunk - 1) / longest_chunk);
}

pub fn Middles(comptime S: type) type {
    return struct {
        const State = [S.width]Row;
        /// How many chunks make a middle.
        count: usize,
        tree: Tree(S),
        /// Of a few chunks, how many are in `recent`.
        held: usize = 0,
        /// Each cell of the newest chunks, oldest first.
        recent: *align(8) [S.width][few_chunks + 2 * lanes]f64,

        /// The chunks of a long window have more than half the longest length.
        pub inline fn need(held: usize) usize {
            return cellsFor([S.width][few_chunks + 2 * lanes]f64, 1) + Tree(S).need((held + slack) / (longest_chunk / 2));
        }

        /// It takes all that is left of the scratch area.
        pub inline fn init(job: *Job, count: usize) @This() {
            const recent = job.take([S.width][few_chunks + 2 * lanes]f64, 1);
            return .{ .count = count, .recent = &recent[0], .tree = .{ .nodes = @ptrCast(job.scratch) } };
        }

        inline fn areFew(self: @This()) bool {
            return self.count <= few_chunks;
        }

        /// Takes in the chunks in the first `taken` lanes.
        pub noinline fn push(self: *@This(), chunks: State, taken: usize) void {
            inline for (self.recent, chunks) |*cell, row| cell[self.held..][0..lanes].* = row;
            if (self.areFew()) {
                self.held = @min(self.held + taken, self.count);
            } else for (0..taken) |lane| {
                var leaf: Tree(S).State = undefined;
                inline for (&leaf, self.recent) |*one, *cell| one.* = .{cell[lane]};
                self.tree.push(leaf);
            }
        }

        /// Takes in a chunk from each lane, and gives for each the state of the `count` chunks before it.
        pub noinline fn next(self: *@This(), chunks: State) State {
            self.push(chunks, lanes);
            var index: usize = 0;
            if (self.areFew()) {
                var state = self.joined(self.recentAt(0), 1);
                if (@hasDecl(S, "emptyAtMean")) state = self.joined(S.emptyAtMean(Row, state), 0);
                while (index < self.count) : (index += lanes) {
                    simd.keepRolled(&index);
                    inline for (self.recent, self.recentAt(index + lanes)) |*cell, row| cell[index..][0..lanes].* = row;
                }
                return state;
            }
            while (index < lanes) : (index += 1) {
                simd.keepRolled(&index);
                const leaf = self.tree.leaves - lanes + index;
                inline for (self.recent, self.tree.range(leaf - self.count, leaf)) |*cell, one| cell[index] = one[0];
            }
            return self.recentAt(0);
        }

        inline fn joined(self: @This(), first: State, from: usize) State {
            var state = first;
            var index = from;
            while (index < self.count) : (index += 1) {
                simd.keepRolled(&index);
                state = S.join(Row, state, self.recentAt(index));
            }
            return state;
        }

        inline fn recentAt(self: @This(), index: usize) State {
            var state: State = undefined;
            inline for (&state, self.recent) |*row, *cell| row.* = cell[index..][0..lanes].*;
            return state;
        }
    };
}
