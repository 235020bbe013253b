import { Temporal } from "@js-temporal/polyfill";
import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { calendar, ConfigurationError, DataTypeError, TimeWindow, ValueRangeError } from "../../mod.ts";
import { CLOCK_CHANGES, wrongBorders } from "../support/calendars.js";
import { picker, range } from "../support/setup.js";

const HOUR = 3_600_000;

describe("A calendar", () => {
  it("has the borders that the clocks of each zone give", () => assertEquals(wrongBorders(calendar), []));

  it("starts days and months where Temporal does, around changes of the clocks", () => {
    for (const [timeZone, change] of CLOCK_CHANGES) {
      const [day, month] = ["1d", "1mo"].map((period) => calendar(period, { timeZone }));
      for (const hours of [-49, -24, -3, 3, 12, 25, 60]) {
        const time = Date.parse(change) + hours * HOUR;
        const date = Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(timeZone).toPlainDate();
        assertStrictEquals(day.startOf(time), date.toZonedDateTime(timeZone).epochMilliseconds);
        assertStrictEquals(month.startOf(time), date.with({ day: 1 }).toZonedDateTime(timeZone).epochMilliseconds);
      }
    }
  });

  it("gives results in its unit", () => {
    assertStrictEquals(calendar("1h", { unit: "s" }).startOf(1_700_000_000), 1_699_999_200);
    assertStrictEquals(calendar("1d", { unit: "us" }).endOf("1970-01-01 05:00"), 24e3 * HOUR);
  });

  it("says what is wrong", () => {
    for (const period of ["1x", "0d", "1.5h", "d", 5]) {
      assertThrows(() => calendar(period), ConfigurationError, "period");
    }
    assertThrows(() => calendar("1d", { timeZone: "Mars/Olympus" }), ConfigurationError, "timeZone");
    assertThrows(() => calendar("1d", { offset: "1mo" }), ConfigurationError, "offset");
    assertThrows(() => calendar("1d", { zone: "UTC" }), ConfigurationError, "zone");
    assertThrows(() => calendar("1d").startOf(1.7e9), ValueRangeError, "unit");
  });
});

describe("Text as a time", () => {
  function timeOf(text) {
    const window = new TimeWindow(1, { clock: "manual" });
    window.append(0, text);
    return window.times()[0];
  }

  it("is what a Date wrote, and is in UTC without an offset", () => {
    const pick = picker(1);
    for (const year of [0, 99, 1600, 1900, 1969, ...range(1999, 2030), 2100, 9999]) {
      const date = new Date(pick(range(0, 365)) * 24 * HOUR + pick(range(0, 999)) * 86_399);
      date.setUTCFullYear(year);
      const text = date.toISOString();
      for (const spelling of [text, text.slice(0, -1), text.replace("T", " ").replace("Z", "456+00:00")]) {
        assertStrictEquals(timeOf(spelling), date.getTime(), spelling);
      }
      assertStrictEquals(timeOf(text.replace("Z", "-0530")), date.getTime() + 5.5 * HOUR);
    }
  });

  it("is refused if it is ambiguous or does not exist", () => {
    for (const text of ["01/02/2026", "2026", "2026-01", "2026-1-2", "2026-01-02T", "2026-01-02 10:00 PM", "17", ""]) {
      assertThrows(() => timeOf(text), DataTypeError, "ambiguous");
    }
    for (const text of ["2026-02-29", "2100-02-29", "2026-13-01", "2026-01-00", "2026-01-02T25:00"]) {
      assertThrows(() => timeOf(text), ValueRangeError, "exist");
    }
  });
});
