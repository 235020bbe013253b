//! The pages of memory under a new array. The system makes each one when it is first written to, which takes longer
//! than most figures do. Asking for huge pages, and for all of them in one call, spares most of that.

const builtin = @import("builtin");
const std = @import("std");
const contract = @import("contract.zig");

const huge_pages = 14; // MADV_HUGEPAGE
const populate_for_writing = 23; // MADV_POPULATE_WRITE
/// A multiple of the size of a page on every Linux that the library runs on.
const page_bytes = 65536;

/// Changes nothing in the array, so errors do not matter. It does nothing but on Linux.
pub fn preparePages(array: contract.UserArray, length: u32) callconv(.c) void {
    if (builtin.os.tag != .linux) return;
    const start = std.mem.alignForward(usize, @intFromPtr(array), page_bytes);
    const end = std.mem.alignBackward(usize, @intFromPtr(array) + @as(usize, length) * @sizeOf(f64), page_bytes);
    // Linux before 5.14 does not know this advice. That also leaves out the old kernels in which huge pages are slow.
    if (end <= start or advise(start, 0, populate_for_writing) != 0) return;
    _ = advise(start, end - start, huge_pages);
    _ = advise(start, end - start, populate_for_writing);
}

fn advise(start: usize, bytes: usize, advice: usize) usize {
    return std.os.linux.syscall3(.madvise, start, bytes, advice);
}
