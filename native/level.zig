//! The root of each per-instruction-set object: the same kernels under that set's name.

const contract = @import("contract.zig");
const copy = @import("copy.zig");
const frames = @import("frames.zig");
const loudness = @import("loudness.zig");

const table: contract.Table = .{
    .copy = copy.copy,
    .square = copy.square,
    .summarise = @import("summarise.zig").summarise,
    .summariseWide = @import("wide.zig").summariseWide,
    .climb = @import("summarise.zig").climb,
    .descend = @import("sorted.zig").descend,
    .deinterleave = frames.deinterleave,
    .interleave = frames.interleave,
    .stage = loudness.stage,
    .kWeight = loudness.kWeight,
    .truePeak = loudness.truePeak,
};

comptime {
    @export(&table, .{ .name = "numring_" ++ @import("options").isa, .visibility = .hidden });
}
