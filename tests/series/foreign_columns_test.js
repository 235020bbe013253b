// The columns of the libraries that people read tables with. The oracle is what iterating a column gives.
import { Temporal } from "@js-temporal/polyfill";
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { it } from "@std/testing/bdd";
import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import * as arrow7 from "apache-arrow-7";
import * as arrow15 from "apache-arrow-15";
import * as arquero from "arquero";
import { parquetRead } from "hyparquet";
import { parquetWriteBuffer } from "hyparquet-writer";
import { DataTypeError, resample, rollingSum, withNulls } from "../../mod.ts";
import { assertRefused } from "../support/model.js";
import { describeBackends, range, replacing } from "../support/setup.js";

const { TimeUnit } = flechette;
const DAY = 86_400_000;
/** They rise, and repeat, so that they serve as samples, as times and as keys. */
const STEPS = range(0, 45).map((row) => Math.floor(row * 0.4));
const withNullsIn = (values) => values.map((value, row) => row % 7 === 1 ? null : value);
const moment = (step) => 1_700_000_000_000 + 1000 * step;

/** Each type that holds numbers, and its value at a step. */
const TYPES = {
  bool: [flechette.bool(), (step) => step > 5],
  int8: [flechette.int8(), (step) => step - 3],
  int16: [flechette.int16(), (step) => 100 * step - 300],
  int32: [flechette.int32(), (step) => 1e6 * step - 3e6],
  int64: [flechette.int64(), (step) => 1e12 * step - 3e12],
  uint8: [flechette.uint8(), (step) => 200 + step],
  uint16: [flechette.uint16(), (step) => 60_000 + step],
  uint32: [flechette.uint32(), (step) => 4e9 + step],
  uint64: [flechette.uint64(), (step) => 1e15 + step],
  float16: [flechette.float16(), (step) => step / 4],
  float32: [flechette.float32(), (step) => step / 10],
  float64: [flechette.float64(), (step) => step / 10],
  decimal: [flechette.decimal(12, 2), (step) => 10.25 + 1.25 * step],
  dateDay: [flechette.dateDay(), (step) => DAY * (19_000 + step)],
  dateMillisecond: [flechette.dateMillisecond(), (step) => DAY * (19_000 + step)],
  timeSecond: [flechette.timeSecond(), (step) => step],
  timeNanosecond: [flechette.timeNanosecond(), (step) => 1e9 * step],
  duration: [flechette.duration(TimeUnit.MICROSECOND), (step) => 1e6 * step],
  seconds: [flechette.timestamp(TimeUnit.SECOND), moment],
  milliseconds: [flechette.timestamp(TimeUnit.MILLISECOND), moment],
  microseconds: [flechette.timestamp(TimeUnit.MICROSECOND), moment],
  nanoseconds: [flechette.timestamp(TimeUnit.NANOSECOND), moment],
  dictionary: [flechette.dictionary(flechette.float64()), (step) => step / 10],
};

function fileOf(values, type, maxBatchRows) {
  const table = flechette.tableFromArrays({ x: values }, { types: { x: type }, maxBatchRows });
  return flechette.tableToIPC(table, { format: "file" });
}

const slicesOf = (library) => (file) => {
  const vector = library.tableFromIPC(file).getChild("x");
  return [vector, vector.slice(3, 41)];
};

const READERS = {
  "apache-arrow 7": slicesOf(arrow7),
  "apache-arrow 15": slicesOf(arrow15),
  "apache-arrow": slicesOf(arrow),
  flechette: (file) => [{}, { useBigInt: true }].map((options) => flechette.tableFromIPC(file, options).getChild("x")),
  Arquero: (file) => [arquero.fromArrow(file), arquero.fromArrow(file).slice(3, 41)].map((table) => table.column("x")),
};

/** apache-arrow gives a decimal as the words of its stored integer. */
function iterated(column) {
  return Array.from(column, (value) => {
    if (value === null || value === undefined) return null;
    return ArrayBuffer.isView(value) ? value[0] / 100 : Number(value);
  });
}

const onesFor = ({ length }) => new Array(length).fill(1);
/** For each row, how many rows so far pass a test beside it. */
const countsSoFar = (values, test) =>
  values.map((own, row) => values.slice(0, row + 1).filter((other) => test(own, other)).length);

async function warningsOf(call) {
  const warnings = [];
  await replacing(console, "warn", (text) => warnings.push(text), call);
  return warnings;
}

describeBackends("Columns of other libraries", (backend) => {
  const options = { backend };
  const countsBy = (by) => [...rollingSum(onesFor(by), Infinity, { backend, by })];
  const keysBy = (by) =>
    resample({ x: onesFor(by) }, { times: onesFor(by), every: 1 }, { n: ["x", "count"] }, { backend, by }).keys;

  function checkColumn(column, name) {
    const values = iterated(column);
    assertEquals(withNulls(rollingSum(column, 1, options)), values, name);
    assertEquals(countsBy(column), countsSoFar(values, (own, other) => own === other), name);
    if (values.includes(null) || name === "bool") return;
    const duration = 2.5 * Math.min(...values.map((value) => value - values[0]).filter((step) => step > 0));
    const counts = rollingSum(onesFor(values), { times: column, duration }, options);
    assertEquals([...counts], countsSoFar(values, (own, other) => other > own - duration), name);
  }

  for (const [library, read] of Object.entries(READERS)) {
    it(`reads every type of ${library} as samples, as times and as keys`, () => {
      for (const [name, [type, valueOf]] of Object.entries(TYPES)) {
        if (name === "duration" && library === "apache-arrow 7") continue;
        for (const values of [STEPS.map(valueOf), withNullsIn(STEPS.map(valueOf))]) {
          for (const column of [Infinity, 11].flatMap((rows) => read(fileOf(values, type, rows)))) {
            assert(new Set(iterated(column)).size > 1, name);
            checkColumn(column, name);
          }
        }
      }
    });

    it(`groups by the strings of ${library}`, () => {
      const names = withNullsIn(STEPS.map((step) => `sensor ${step % 4}`));
      for (const type of [flechette.utf8(), flechette.dictionary(flechette.utf8())]) {
        for (const column of read(fileOf(names, type, 11))) {
          assertEquals(countsBy(column), countsSoFar([...column], (own, other) => own === other));
          assertEquals(keysBy(column), [...new Set(column)]);
        }
      }
    });
  }

  it("reads the columns that hyparquet gives", async () => {
    const columnData = [
      ["BOOLEAN", STEPS.map((step) => step > 5)],
      ["INT32", STEPS],
      ["INT64", STEPS.map((step) => BigInt(moment(step)))],
      ["FLOAT", STEPS.map((step) => step / 10)],
      ["DOUBLE", STEPS.map((step) => step / 10)],
    ].flatMap(([type, data]) => [
      { name: type, type, data, nullable: false },
      { name: `${type} with nulls`, type, data: withNullsIn(data) },
    ]);
    const chunks = [];
    const file = parquetWriteBuffer({ columnData, rowGroupSize: 20 });
    await parquetRead({ file, onChunk: (chunk) => chunks.push(chunk), onComplete() {} });
    assertEquals(chunks.length, 3 * columnData.length);
    for (const { columnName, columnData } of chunks) {
      checkColumn(columnData, columnName.startsWith("BOOLEAN") ? "bool" : columnName);
    }
  });

  it("gives the values that were written, and not just those that iterating does", () => {
    const read = (values, type, library) => READERS[library](fileOf(values, type))[0];
    assertEquals([...rollingSum(read([1, null, 3], flechette.int32(), "flechette"), 1, options)], [1, NaN, 3]);
    assertEquals([...rollingSum(read([10.25, 11.5], TYPES.decimal[0], "Arquero"), 1, options)], [10.25, 11.5]);
    for (const type of [TYPES.milliseconds[0], flechette.dateMillisecond()]) {
      assertEquals([...rollingSum(read([19_676 * DAY, -DAY], type, "apache-arrow 15"), 1, options)], [
        19_676 * DAY,
        -DAY,
      ]);
    }
  });

  it("gives back decimals and timestamps as keys that differ", () => {
    const vectorOf = (type, data) => arrow.makeVector(arrow.makeData({ type, data, length: 2 }));
    const nanoseconds = (...stored) => vectorOf(new arrow.TimestampNanosecond(), BigInt64Array.from(stored));
    const start = 1_700_000_000_000_000_000n;
    assertEquals(keysBy(nanoseconds(start, start + 5_000_000n)), [1.7e12, 1.7e12 + 5]);
    for (const library of [arrow, arrow7]) {
      const file = arrow.tableToIPC(new arrow.Table({ x: nanoseconds(start, start + 1n) }));
      assertEquals(keysBy(library.tableFromIPC(file).getChild("x")), [start, start + 1n]);
    }
    const decimals = (scale, ...words) => vectorOf(new arrow.Decimal(scale, 38), Uint32Array.from(words));
    assertEquals(keysBy(decimals(2, 125, 0, 0, 0, 200, 0, 0, 0)), [1.25, 2]);
    assertEquals(keysBy(decimals(21, 0, 0, -1, -1, 1, 0, -1, -1)), [
      "-0.018446744073709551616",
      "-0.018446744073709551615",
    ]);
  });

  it("groups Temporal values by their text, and warns of objects that are all different", async () => {
    const days = ["2026-01-01", "2026-01-02", "2026-01-01"];
    const silent = await warningsOf(() => {
      assertEquals(countsBy([...days.map((day) => Temporal.PlainDate.from(day)), days[0]]), [1, 1, 2, 1]);
      assertEquals(countsBy([days, {}, days]), [1, 1, 2]);
      assertEquals(countsBy([new Date(1), new Date(2), {}]), [1, 1, 1]);
    });
    assertEquals(silent, []);
    const warnings = await warningsOf(() => assertEquals(countsBy([{ days: 1 }, null, { days: 1 }]), [1, 1, 1]));
    assertEquals(warnings.length, 1);
    assertStringIncludes(warnings[0], "rollingSum: no two of the objects in by are the same object");
  });

  it("names the row of a column that holds no numbers", () => {
    const [column] = READERS.flechette(fileOf([null, "a"], flechette.utf8()));
    assertRefused(() => rollingSum(column, 1, options), DataTypeError, 'values[1] must be a number, received "a"');
  });
});
