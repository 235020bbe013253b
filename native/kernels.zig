//! The one list of kernels. The dispatch table, the exports and the Node-API entry points are derived from it at
//! compile time, and the TypeScript signatures by `deno task build`, which reads these lines.

pub const addressOf = @import("copy.zig").addressOf;
pub const bytesToCacheLine = @import("copy.zig").bytesToCacheLine;
pub const copyIn = @import("copy.zig").copyIn;
pub const copyOut = @import("copy.zig").copyOut;
pub const widen = @import("copy.zig").widen;
pub const square = @import("copy.zig").square;
pub const summarise = @import("summarise.zig").summarise;
pub const sumExactly = @import("exact.zig").sumExactly;
pub const summariseWide = @import("wide.zig").summariseWide;
pub const wideToFloats = @import("wide.zig").wideToFloats;
pub const dot = @import("dot.zig").dot;
pub const find = @import("find.zig").find;
pub const sift = @import("sift.zig").sift;
pub const descend = @import("sorted.zig").descend;
pub const exchange = @import("sorted.zig").exchange;
pub const deinterleave = @import("frames.zig").deinterleave;
pub const interleave = @import("frames.zig").interleave;
pub const envelope = @import("envelope.zig").envelope;
pub const stage = @import("loudness.zig").stage;
pub const kWeight = @import("loudness.zig").kWeight;
pub const truePeak = @import("loudness.zig").truePeak;
pub const preparePages = @import("pages.zig").preparePages;
pub const roll = @import("series/roll.zig").roll;
pub const rollAfterTail = @import("series/seam.zig").rollAfterTail;
pub const scratchFor = @import("series/roll.zig").scratchFor;
pub const findEdges = @import("series/edges.zig").findEdges;
pub const findExactEdges = @import("series/edges.zig").findExactEdges;
pub const skipRise = @import("series/edges.zig").skipRise;
pub const outline = @import("series/outline.zig").outline;
pub const chooseTriangles = @import("series/triangles.zig").chooseTriangles;
pub const weigh = @import("series/exponential/weigh.zig").weigh;
