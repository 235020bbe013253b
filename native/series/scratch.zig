//! The part of a work area that a kernel may use as it likes. Each algorithm has a `need`, which adds up what it takes.

const line_cells = 8;

pub const Scratch = struct {
    cells: []f64,

    /// Takes room for `count` values of `T` off the front. It holds whatever was left there.
    pub inline fn take(self: *Scratch, comptime T: type, count: usize) []align(8) T {
        const taken = self.cells[0..cellsFor(T, count)];
        self.cells = self.cells[taken.len..];
        return @as([*]align(8) T, @ptrCast(taken.ptr))[0..count];
    }

    /// The cells that `take` takes, which are whole cache lines.
    pub inline fn cellsFor(comptime T: type, count: usize) usize {
        const line_bytes = line_cells * @sizeOf(f64);
        return (count * @sizeOf(T) + line_bytes - 1) / line_bytes * line_cells;
    }
};
