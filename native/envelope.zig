//! The extremes of each column of a chart, from a pyramid: the twin of src/kernels/pure/envelope.ts.
//! src/kernels/pyramid.ts draws the pyramid, and says what a tier and a tile are.

const std = @import("std");
const contract = @import("contract.zig");
const simd = @import("simd.zig");
const Bytes = contract.Bytes;
const Extremes = @import("keyed_extremes.zig").Extremes;
const UserArray = contract.UserArray;

const tile = 16;
/// The borders of long columns lie far apart in memory, so each column asks for those of one that is so far ahead.
const columns_ahead = 8;

/// The twin of `EnvelopeJob`, in the order of `writeRequest` in src/kernels/envelope.ts. Every cell is a whole number.
pub const Request = extern struct {
    samples_at: f64,
    tiers_at: f64,
    size: f64,
    skips_gaps: f64,
    first_slot: f64,
    length: f64,
    unsummarised: f64,
    start: f64,
    from: f64,
    to: f64,
    width: f64,
    min_bytes: f64,
    max_bytes: f64,
};

/// Brings one channel's tiers up to date, and then writes every column.
pub fn envelope(dtype: contract.DType, samples: Bytes, tiers: Bytes, cells: [*]f64, mins: UserArray, maxes: UserArray) callconv(.c) void {
    const request: *const Request = @ptrCast(cells);
    const outputs: [2]Output = .{ .of(mins, request.min_bytes), .of(maxes, request.max_bytes) };
    switch (dtype) {
        .int64, .uint64 => {},
        inline else => |known| {
            const T = known.Element();
            if (@typeInfo(T) == .float and request.skips_gaps != 0) return Pyramid(T, true).run(samples, tiers, request, outputs);
            Pyramid(T, false).run(samples, tiers, request, outputs);
        },
    }
}

inline fn integer(cell: f64) i64 {
    return @intFromFloat(cell);
}

inline fn count(cell: f64) usize {
    return @intCast(integer(cell));
}

/// Where an index of a tier falls in the tier above. For a length, it gives that tier's length.
inline fn indexAbove(index: usize) usize {
    return 2 * (index / tile);
}

/// A user's array of either kind of float.
const Output = struct {
    array: UserArray,
    is_narrow: bool,

    inline fn of(array: UserArray, element_bytes: f64) Output {
        return .{ .array = array, .is_narrow = element_bytes == @sizeOf(f32) };
    }

    inline fn put(self: Output, column: usize, value: f64) void {
        if (self.is_narrow) {
            contract.elements(f32, self.array)[column] = @floatCast(value);
        } else {
            contract.elements(f64, self.array)[column] = value;
        }
    }
};

/// Steps through the first position of each column. That of column c is `from + ⌈c × span / width⌉`.
const Borders = struct {
    /// The position, counted from the oldest sample.
    index: i64,
    /// How far `index` was rounded up, in parts of which `width` make one position.
    excess: i64 = 0,
    step: i64,
    remainder: i64,
    width: i64,
    first_slot: i64,
    length: i64,

    inline fn of(request: *const Request) Borders {
        const span = integer(request.to) - integer(request.from);
        const width = integer(request.width);
        return .{
            .index = integer(request.from) - integer(request.start),
            .step = @divTrunc(span, width),
            .remainder = @rem(span, width),
            .width = width,
            .first_slot = integer(request.first_slot),
            .length = integer(request.length),
        };
    }

    /// The slot of the position, or of the nearer end of what is kept.
    inline fn slot(self: Borders) usize {
        return @intCast(self.first_slot + @max(0, @min(self.index, self.length)));
    }

    inline fn advance(self: *Borders) void {
        const is_longer = self.excess < self.remainder;
        self.index += self.step + @intFromBool(is_longer);
        self.excess += (if (is_longer) self.width else 0) - self.remainder;
    }
};

fn Pyramid(comptime T: type, comptime skips_gaps: bool) type {
    return struct {
        const Single = Extremes(T, skips_gaps, 1);
        const Several = Extremes(T, skips_gaps, @min(tile, simd.bytes / @sizeOf(T)));

        /// One tier, and where the next starts.
        const Tier = struct {
            values: [*]T,
            above: [*]T,
            length: usize,

            inline fn next(self: Tier) Tier {
                const length = indexAbove(self.length);
                return .{ .values = self.above, .above = self.above + length, .length = length };
            }
        };

        noinline fn run(samples: Bytes, tiers: Bytes, request: *const Request, outputs: [2]Output) void {
            const base: Tier = .{
                .values = contract.elements(T, samples) + count(request.samples_at),
                .above = contract.elements(T, tiers) + count(request.tiers_at),
                .length = count(request.size),
            };
            // Slots are counted on past the end of the storage, as if it did not wrap.
            const size = base.length;
            const end = count(request.first_slot) + count(request.length);
            const summarised = end - count(request.unsummarised);
            summarise(base, @min(summarised, size), @min(end, size));
            summarise(base, summarised -| size, end -| size);

            var borders: Borders = .of(request);
            var from = borders.slot();
            for (0..count(request.width)) |column| {
                borders.advance();
                const to = borders.slot();
                const low, const high = extremesOfColumn(base, from, to);
                outputs[0].put(column, low);
                outputs[1].put(column, high);
                from = to;
            }
        }

        /// Renews every tile whose last slot is among these.
        noinline fn summarise(base: Tier, first: usize, end: usize) void {
            var tier = base;
            var from = first;
            var to = end;
            while (from < to) : (tier = tier.next()) {
                for (from / tile..to / tile) |index| {
                    var extremes: Several = .{};
                    extremes.addExactly(tile, tier.values + index * tile);
                    const low, const high = extremes.across().finish();
                    tier.above[2 * index] = low;
                    tier.above[2 * index + 1] = high;
                }
                from = indexAbove(from);
                to = indexAbove(to);
            }
        }

        inline fn extremesOfColumn(base: Tier, from: usize, to: usize) struct { f64, f64 } {
            if (from == to) return .{ std.math.nan(f64), std.math.nan(f64) };
            const size = base.length;
            var extremes: Single = .{};
            if (from < size) extremes.join(extremesOfRun(base, from, @min(to, size)));
            if (to > size) extremes.join(extremesOfRun(base, from -| size, to - size));
            const low, const high = extremes.finish();
            return .{ std.math.lossyCast(f64, low), std.math.lossyCast(f64, high) };
        }

        inline fn extremesOfRun(base: Tier, from: usize, to: usize) Single {
            if (to - from >= tile) return climb(base, from, to);
            var extremes: Single = .{};
            extremes.addAll(base.values[from..to]);
            return extremes;
        }

        /// Reads a tile's length at each end of a run, and leaves the whole tiles between them to the tier above.
        /// A value that is read twice changes no extreme, so no lane needs a mask.
        noinline fn climb(base: Tier, first: usize, end: usize) Single {
            var extremes: Several = .{};
            var tier = base;
            var from = first;
            var to = end;
            // It may lie beyond the tier, where a prefetch does no harm.
            var upcoming = end + columns_ahead * (end - first);
            while (indexAbove(from + tile - 1) + tile <= indexAbove(to)) : (tier = tier.next()) {
                @prefetch(tier.values + upcoming - tile, .{});
                @prefetch(tier.values + upcoming, .{});
                @prefetch(tier.values + upcoming + tile, .{});
                extremes.addExactly(tile, tier.values + from);
                extremes.addExactly(tile, tier.values + to - tile);
                from = indexAbove(from + tile - 1);
                to = indexAbove(to);
                upcoming = indexAbove(upcoming);
            }
            extremes.addAll(tier.values[from..to]);
            return extremes.across();
        }
    };
}
