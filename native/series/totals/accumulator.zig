//! The exact sum of a window of any samples, as one long integer (Kulisch). It is the slowest way, and moves only to
//! the rows that ask for it.

const std = @import("std");
const simd = @import("../../simd.zig");
const vectors = @import("../vectors.zig");
const Job = @import("../job.zig").Job;
const Total = @import("grids.zig").Total;

const digit_bits = 32;
const digit_mask = (1 << digit_bits) - 1;
/// Digit 1 starts with the smallest float. Digit 0 holds the fraction of a quotient, and the last ones take carries.
const digit_count = 70;
const fraction_bits = 52;
const infinity_bits = 0x7ff << fraction_bits;

pub const Accumulator = struct {
    /// The samples of a whole piece, and `Job.skipped` of that piece.
    samples: []const f64,
    skipped: usize,
    /// The samples that are in the sum.
    start: usize = 0,
    end: usize = 0,
    /// A digit has 32 bits, and the rest is room for carries, which wait until the sum is read. So taking a sample out
    /// leaves each digit just as it was.
    digits: [digit_count]i64 = undefined,
    /// The digits in use are from `low` up to `high`. The others count as 0, whatever they hold.
    low: usize = 0,
    high: usize = 0,
    gaps: isize = 0,
    positive_infinities: isize = 0,
    negative_infinities: isize = 0,

    pub inline fn over(piece: Job) Accumulator {
        return .{ .samples = piece.xs, .skipped = piece.skipped };
    }

    /// The result of a row. The job must be a part of the piece, and the rows must come in order.
    pub noinline fn figureOf(self: *Accumulator, job: Job, row: usize, total: Total) f64 {
        const offset = job.skipped - self.skipped;
        self.moveTo(offset + job.start(row), offset + job.end(row));
        const length = self.end - self.start;
        const count = length - @as(usize, @intCast(self.gaps));
        if (vectors.float(count) < job.settings.needed(vectors.Scalar{vectors.float(length)})[0]) return vectors.nan;
        if (self.positive_infinities > 0) return if (self.negative_infinities > 0) vectors.nan else vectors.infinity;
        if (self.negative_infinities > 0) return -vectors.infinity;
        return self.dividedBy(if (total == .sum) 1 else count);
    }

    inline fn moveTo(self: *Accumulator, start: usize, end: usize) void {
        const is_quicker_afresh = (start - self.start) + (end - self.end) > end - start;
        if (is_quicker_afresh) {
            self.start = start;
            self.end = start;
            self.high = self.low;
            self.gaps = 0;
            self.positive_infinities = 0;
            self.negative_infinities = 0;
        }
        while (self.end < end) : (self.end += 1) self.change(self.samples[self.end], 1);
        while (self.start < start) : (self.start += 1) self.change(self.samples[self.start], -1);
    }

    /// A `direction` of 1 adds a sample, and -1 takes it out.
    inline fn change(self: *Accumulator, sample: f64, direction: i64) void {
        if (sample == 0) return;
        if (!(@abs(sample) < vectors.infinity)) return self.changeUnusual(sample, direction);
        // The size of the sample is `mantissa << shift` times the smallest float.
        const bits: u64 = @bitCast(@abs(sample));
        const shift = (bits >> fraction_bits) -| 1;
        const mantissa = bits - (shift << fraction_bits);
        const shifted = @as(u128, mantissa) << @intCast(shift % digit_bits);
        const first = 1 + shift / digit_bits;
        const sign = if (sample < 0) -direction else direction;
        if (first < self.low or first + 3 > self.high) self.use(first, first + 3);
        inline for (0..3) |index| {
            self.digits[first + index] += sign * @as(u32, @truncate(shifted >> index * digit_bits));
        }
    }

    inline fn changeUnusual(self: *Accumulator, sample: f64, direction: i64) void {
        if (sample != sample) self.gaps += direction;
        if (sample > 0) self.positive_infinities += direction;
        if (sample < 0) self.negative_infinities += direction;
    }

    /// Brings these digits into use.
    noinline fn use(self: *Accumulator, low: usize, high: usize) void {
        if (self.low == self.high) {
            self.low = low;
            self.high = low;
        }
        while (self.low > low) {
            simd.keepRolled(&self.low);
            self.low -= 1;
            self.digits[self.low] = 0;
        }
        while (self.high < high) : (self.high += 1) {
            simd.keepRolled(&self.high);
            self.digits[self.high] = 0;
        }
    }

    /// The float nearest to the finite samples' sum over a count.
    inline fn dividedBy(self: *Accumulator, count: u64) f64 {
        while (self.high > self.low and self.digits[self.high - 1] == 0) self.high -= 1;
        while (self.low < self.high and self.digits[self.low] == 0) self.low += 1;
        var size: Size = undefined;
        const is_negative = size.read(self, 1);
        if (is_negative) _ = size.read(self, -1);
        const quotient = size.dividedBy(count);
        return if (is_negative) -quotient else quotient;
    }
};

/// A sum that is not negative, with its carries made.
const Size = struct {
    digits: [digit_count]u32,
    /// The digits from `low` up to `high` are set, and the others count as 0.
    low: usize,
    high: usize,

    /// Takes the accumulator's sum times `sign`, and says whether that was negative, in which case it is of no use.
    inline fn read(self: *Size, sum: *const Accumulator, sign: i64) bool {
        var carry: i64 = 0;
        var index = sum.low;
        while (index < sum.high) : (index += 1) {
            simd.keepRolled(&index);
            const digit = sign * sum.digits[index] + carry;
            self.digits[index] = @intCast(digit & digit_mask);
            carry = digit >> digit_bits;
        }
        self.digits[index] = @intCast(carry & digit_mask);
        self.low = sum.low;
        self.high = sum.high + 1;
        return carry < 0;
    }

    /// Long division, until the quotient has a digit more than a float holds. Ties go to the even float.
    inline fn dividedBy(self: *const Size, count: u64) f64 {
        var quotient: u128 = 0;
        var remainder: u64 = 0;
        var index = self.high;
        while (index > 0 and quotient >> (fraction_bits + 2) == 0) {
            index -= 1;
            if (index < self.low and quotient == 0 and remainder == 0) return 0;
            const dividend = (remainder << digit_bits) + if (index >= self.low) self.digits[index] else 0;
            quotient = (quotient << digit_bits) + dividend / count;
            remainder = dividend % count;
        }
        var has_more = remainder != 0;
        for (self.digits[@min(self.low, index)..index]) |digit| has_more = has_more or digit != 0;

        // The quotient's last bit is so many places above the fraction's last, and the float's is `dropped` more.
        const place = index * digit_bits;
        const length: usize = 128 - @clz(quotient);
        const dropped: u7 = @intCast(@max(length -| (fraction_bits + 1), digit_bits -| place));
        const mantissa: u64 = @intCast(quotient >> dropped);
        const rest = quotient - (@as(u128, mantissa) << dropped);
        const half = @as(u128, 1) << (dropped - 1);
        const rounds_up = rest > half or (rest == half and (has_more or mantissa % 2 == 1));
        const shift = place + dropped - digit_bits;
        const bits = (shift << fraction_bits) + mantissa + @intFromBool(rounds_up);
        return @bitCast(@as(u64, @min(bits, infinity_bits)));
    }
};
