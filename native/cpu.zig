//! Finds the widest instruction set that both the CPU and the operating system support.

const builtin = @import("builtin");

pub const Isa = enum(u32) { sse2, avx2, avx512, neon };

const Registers = struct { eax: u32, ebx: u32, ecx: u32, edx: u32 };

/// What the CPU reports, and in `saved_state` (XCR0) which registers the system preserves.
pub const Features = struct { basic: u32, structured: u32, extended: u32, saved_state: u32 };

// SSE3, SSSE3, FMA, CX16, SSE4.1, SSE4.2, MOVBE, POPCNT, XSAVE, OSXSAVE, AVX, F16C.
const v3_basic = bits(.{ 0, 9, 12, 13, 19, 20, 22, 23, 26, 27, 28, 29 });
// BMI1, AVX2, BMI2.
const v3_structured = bits(.{ 3, 5, 8 });
// LAHF, LZCNT.
const v3_extended = bits(.{ 0, 5 });
// AVX-512 F, DQ, CD, BW, VL.
const v4_structured = bits(.{ 16, 17, 28, 30, 31 });
const enhanced_strings = bits(.{9});
const osxsave = bits(.{27});
const ymm_state = bits(.{ 1, 2 });
const zmm_state = bits(.{ 5, 6, 7 });

pub fn detect() Isa {
    if (builtin.cpu.arch != .x86_64) return .neon;
    const basic = cpuid(1).ecx;
    if (cpuid(0).eax < 7 or !has(basic, osxsave)) return .sse2;
    // macOS saves the AVX-512 registers only once a thread has used them, so its library has no such kernels.
    const usable_state = if (builtin.os.tag == .macos) ~zmm_state else ~@as(u32, 0);
    return choose(.{
        .basic = basic,
        .structured = cpuid(7).ebx,
        .extended = cpuid(0x8000_0001).ecx,
        .saved_state = xgetbv() & usable_state,
    });
}

/// Whether `rep movsb` suits long copies. On AMD it is no quicker than vectors, and far slower at some offsets.
pub fn hasFastStrings() bool {
    if (builtin.cpu.arch != .x86_64) return false;
    const genu = 0x756e_6547; // The start of "GenuineIntel".
    return cpuid(0).ebx == genu and cpuid(0).eax >= 7 and has(cpuid(7).ebx, enhanced_strings);
}

pub fn choose(cpu: Features) Isa {
    const is_v3 = has(cpu.basic, v3_basic) and has(cpu.structured, v3_structured) and
        has(cpu.extended, v3_extended) and has(cpu.saved_state, ymm_state);
    if (!is_v3) return .sse2;
    return if (has(cpu.structured, v4_structured) and has(cpu.saved_state, zmm_state)) .avx512 else .avx2;
}

fn bits(comptime positions: anytype) u32 {
    var mask: u32 = 0;
    inline for (positions) |position| mask |= 1 << position;
    return mask;
}

fn has(word: u32, mask: u32) bool {
    return word & mask == mask;
}

fn cpuid(leaf: u32) Registers {
    var eax: u32 = undefined;
    var ebx: u32 = undefined;
    var ecx: u32 = undefined;
    var edx: u32 = undefined;
    asm volatile ("cpuid"
        : [eax] "={eax}" (eax),
          [ebx] "={ebx}" (ebx),
          [ecx] "={ecx}" (ecx),
          [edx] "={edx}" (edx),
        : [leaf] "{eax}" (leaf),
          [subleaf] "{ecx}" (@as(u32, 0)),
    );
    return .{ .eax = eax, .ebx = ebx, .ecx = ecx, .edx = edx };
}

fn xgetbv() u32 {
    return asm volatile ("xgetbv"
        : [low] "={eax}" (-> u32),
        : [register] "{ecx}" (@as(u32, 0)),
        : .{ .edx = true });
}
