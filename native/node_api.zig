//! The kernels as a Node-API addon. Reading an argument through Node-API takes longer than many a kernel, so numbers
//! and addresses travel in a block of float64 cells, one block per thread, and only a user's array is an argument.

const builtin = @import("builtin");
const std = @import("std");
const contract = @import("contract.zig");
const dispatch = @import("dispatch.zig");

const Env = *opaque {};
const Call = *opaque {};
const Value = ?*opaque {};
const Callback = *const fn (Env, Call) callconv(.c) Value;

const Api = struct {
    napi_get_cb_info: *const fn (Env, Call, ?*usize, ?*Value, ?*Value, ?*[*]f64) callconv(.c) c_int,
    napi_get_typedarray_info: *const fn (Env, Value, ?*c_int, ?*usize, *?*anyopaque, ?*Value, ?*usize) callconv(.c) c_int,
    napi_create_function: *const fn (Env, [*]const u8, usize, Callback, ?*anyopaque, *Value) callconv(.c) c_int,
    napi_create_object: *const fn (Env, *Value) callconv(.c) c_int,
    napi_set_named_property: *const fn (Env, Value, [*:0]const u8, Value) callconv(.c) c_int,
};

var api: Api = undefined;

extern "kernel32" fn GetModuleHandleW(name: ?[*:0]const u16) callconv(.winapi) ?*anyopaque;
extern "kernel32" fn GetProcAddress(module: ?*anyopaque, name: [*:0]const u8) callconv(.winapi) ?*const anyopaque;
extern "c" fn dlsym(handle: isize, name: [*:0]const u8) ?*const anyopaque;

/// No Node-API symbol is required at load time, so the library also loads into a program that has none.
fn lookUp(comptime name: [:0]const u8) ?*const anyopaque {
    const everywhere = -2; // RTLD_DEFAULT
    return switch (builtin.os.tag) {
        .windows => GetProcAddress(GetModuleHandleW(null), name),
        .macos => dlsym(everywhere, name),
        else => @ptrCast(@extern(?*const fn () callconv(.c) void, .{ .name = name, .linkage = .weak })),
    };
}

/// Exports `bind(cells)`, which gives the kernels that read their arguments from `cells`.
pub fn register(env: Env, exports: Value) callconv(.c) Value {
    inline for (@typeInfo(Api).@"struct".field_names) |name| {
        @field(api, name) = @ptrCast(@alignCast(lookUp(name) orelse return exports));
    }
    define(env, exports, "bind", bind, null);
    return exports;
}

fn define(env: Env, object: Value, name: [:0]const u8, callback: Callback, cells: ?*anyopaque) void {
    var function: Value = null;
    _ = api.napi_create_function(env, name.ptr, name.len, callback, cells, &function);
    _ = api.napi_set_named_property(env, object, name, function);
}

/// The address of the typed array that is the call's argument.
fn arrayOf(env: Env, call: Call, cells: ?*[*]f64) ?*anyopaque {
    var count: usize = 1;
    var argument: Value = null;
    var address: ?*anyopaque = null;
    _ = api.napi_get_cb_info(env, call, &count, &argument, null, cells);
    _ = api.napi_get_typedarray_info(env, argument, null, null, &address, null, null);
    return address;
}

/// Leaves the instruction set in the first cell.
fn bind(env: Env, call: Call) callconv(.c) Value {
    const cells = arrayOf(env, call, null) orelse return null;
    var object: Value = null;
    _ = api.napi_create_object(env, &object);
    inline for (dispatch.names, 0..) |name, index| define(env, object, name, EntryPoint(index).run, cells);
    contract.elements(f64, cells)[0] = @floatFromInt(@intFromEnum(dispatch.selectIsa()));
    return object;
}

/// Argument i is in cell i, and a result goes to the first cell.
fn EntryPoint(comptime index: usize) type {
    return struct {
        const Arguments = std.meta.ArgsTuple(dispatch.Kernel(index));
        const types = @typeInfo(Arguments).@"struct".field_types;

        fn run(env: Env, call: Call) callconv(.c) Value {
            var cells: [*]f64 = undefined;
            var arguments: Arguments = undefined;
            if (comptime std.mem.indexOfScalar(type, types, contract.UserArray)) |place| {
                // Only an empty array has no address.
                arguments[place] = arrayOf(env, call, &cells) orelse return null;
            } else _ = api.napi_get_cb_info(env, call, null, null, null, &cells);
            inline for (types, 0..) |T, place| {
                if (T != contract.UserArray) arguments[place] = decode(T, @intFromFloat(cells[place]));
            }
            const result = @call(.auto, dispatch.kernel(index), arguments);
            if (@TypeOf(result) != void) cells[0] = @floatFromInt(if (@TypeOf(result) == u32) result else @intFromPtr(result));
            return null;
        }
    };
}

inline fn decode(comptime T: type, number: i64) T {
    return switch (@typeInfo(T)) {
        .pointer => @ptrFromInt(@as(usize, @intCast(number))),
        .@"enum" => @enumFromInt(number),
        else => @intCast(number),
    };
}
