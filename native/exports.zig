//! The library's symbols. A Windows DLL exports only its root module's, so each kernel is forwarded from here.

const dispatch = @import("dispatch.zig");

comptime {
    @export(&dispatch.selectIsa, .{ .name = "selectIsa" });
    @export(&@import("node_api.zig").register, .{ .name = "napi_register_module_v1" });
    for (dispatch.names, 0..) |name, index| @export(&Forwarder(index).call, .{ .name = name });
}

/// Zig cannot spell a function's parameters from a list, so there is one form for each number of them.
fn Forwarder(comptime index: usize) type {
    const signature = @typeInfo(dispatch.Kernel(index)).@"fn";
    const P = signature.param_types;
    const Result = signature.return_type.?;
    return switch (P.len) {
        1 => struct {
            fn call(a: P[0].?) callconv(.c) Result {
                return dispatch.kernel(index)(a);
            }
        },
        2 => struct {
            fn call(a: P[0].?, b: P[1].?) callconv(.c) Result {
                return dispatch.kernel(index)(a, b);
            }
        },
        3 => struct {
            fn call(a: P[0].?, b: P[1].?, c: P[2].?) callconv(.c) Result {
                return dispatch.kernel(index)(a, b, c);
            }
        },
        4 => struct {
            fn call(a: P[0].?, b: P[1].?, c: P[2].?, d: P[3].?) callconv(.c) Result {
                return dispatch.kernel(index)(a, b, c, d);
            }
        },
        5 => struct {
            fn call(a: P[0].?, b: P[1].?, c: P[2].?, d: P[3].?, e: P[4].?) callconv(.c) Result {
                return dispatch.kernel(index)(a, b, c, d, e);
            }
        },
        6 => struct {
            fn call(a: P[0].?, b: P[1].?, c: P[2].?, d: P[3].?, e: P[4].?, f: P[5].?) callconv(.c) Result {
                return dispatch.kernel(index)(a, b, c, d, e, f);
            }
        },
        7 => struct {
            fn call(a: P[0].?, b: P[1].?, c: P[2].?, d: P[3].?, e: P[4].?, f: P[5].?, g: P[6].?) callconv(.c) Result {
                return dispatch.kernel(index)(a, b, c, d, e, f, g);
            }
        },
        8 => struct {
            fn call(a: P[0].?, b: P[1].?, c: P[2].?, d: P[3].?, e: P[4].?, f: P[5].?, g: P[6].?, h: P[7].?) callconv(.c) Result {
                return dispatch.kernel(index)(a, b, c, d, e, f, g, h);
            }
        },
        else => @compileError("no forwarder takes this many arguments; more than eight leave Deno's fast path"),
    };
}
