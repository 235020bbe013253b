// Times as text, beside the real pandas.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Formula, resample, rollingSum, valuesAt } from "../../mod.ts";
import { askPython } from "../../tools/toolchain.ts";
import { fineTimes, FORMS, textOf } from "../support/fine_times.js";
import { picker, range } from "../support/setup.js";
import { SPELLINGS } from "../support/spellings.js";

/** pandas reads no brackets, 60th second, or `UTC` after an offset or a date, and its nanoseconds reach only a few centuries. */
const spellings = SPELLINGS.map(([text]) => text).filter((text) => !/\[|:60|^1500|^9999|,|(0000|-04) UTC/.test(text));
const times = FORMS.text(fineTimes(picker(1), 500));
const values = range(0, times.length);
const answer = askPython("tests/system/fixtures/text_times.py", { spellings, times, values });

describe("Text as a time", () => {
  it("is the nanosecond that pandas reads", () => {
    spellings.forEach((text, place) => {
      const around = [-1n, 0n, 1n].map((offset) => textOf(BigInt(answer.nanoseconds[place]) + offset));
      assertEquals([...valuesAt([-1, 0, 1], { times: around, at: [text] })], [0], text);
    });
  });

  it("gives the windows and the buckets of pandas, also as pandas writes it", () => {
    const figures = { first: ["values", "first"], last: ["values", "last"], count: ["values", "count"] };
    for (const texts of [times, answer.written]) {
      assertEquals([...rollingSum(values, { times: texts, duration: 1 })], answer.sums);
      const formula = new Formula((row, f) => f.rollingSum(row, { time: texts[row], duration: 1 }));
      assertEquals(formula.extend(values), answer.sums);
      const { first, last, count } = resample({ values }, { times: texts, every: 0.3 }, figures);
      assertEquals({ first: [...first], last: [...last], count: [...count] }, answer.buckets);
    }
  });
});
