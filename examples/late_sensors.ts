// Takes a fleet's readings to local hours, local days and alarms. Rows come late, clocks are wrong, a sensor dies, and the
// program restarts midway. A replay of the readings that it took then gives the same figures and the same alarms.
// Run it with `deno run --allow-read examples/late_sensors.ts [file.csv]`. With no file, it makes one up. The columns are
// `received,sensor,time,celsius,meter`, with ISO 8601 times, and a meter that counts watt-hours and wraps at 1,024.
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { type Bucket, calendar, Formula, type FormulaContext, resample, Resampler } from "numring";
import { madeUpReadings } from "./made_up/readings.ts";

const MINUTE = 60_000;
const timeZone = "America/New_York";
const PERIODS = [calendar("1m"), calendar("1h", { timeZone }), calendar("1d", { timeZone })];
const FIGURES = {
  readings: ["celsius", "count"],
  celsius: ["celsius", "timeMean"],
  coolest: ["celsius", "min"],
  hottest: ["celsius", "max"],
  energy: ["meter", "increase", { wrap: 1024 }],
} as const;
/** A silent sensor still gets buckets, in which its last reading counts for five minutes. */
const RULES = { by: "sensor", nan: "skip", empty: "keep", maxHold: 5 * MINUTE } as const;
const ALARMS = {
  isHot: "has been too hot for five minutes",
  isOdd: "is far from its last hour",
  isSilent: "has gone silent",
};

type Figures = Bucket<typeof FIGURES, "sensor">;

/** Says which alarms start in this minute of a sensor. */
function step({ time, readings, celsius, coolest }: Figures, f: FormulaContext) {
  const starts = (isOn: boolean): boolean => f.lag(isOn) !== 1 && isOn;
  const lastHour = { time, duration: 60 * MINUTE };
  const enough = { nan: "skip", minCount: 30 } as const;
  const zScore = (celsius - f.rollingMean(celsius, lastHour, enough)) / f.rollingStdev(celsius, lastHour, enough);
  return {
    isHot: starts(f.rollingMin(coolest, { time, duration: 5 * MINUTE }, { minCount: 5 }) > 40),
    isOdd: starts(Math.abs(zScore) > 5),
    isSilent: starts(f.rollingSum(readings, { time, duration: 10 * MINUTE }) === 0),
  };
}

const localTime = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "short" }).format;

function alarmsOf(minute: Figures, raised: ReturnType<typeof step>): string[] {
  const names = (Object.keys(ALARMS) as (keyof typeof ALARMS)[]).filter((name) => raised[name]);
  return names.map((name) => `${minute.key} ${ALARMS[name]} at ${localTime(minute.time)}`);
}

const text = Deno.args.length > 0 ? readFileSync(Deno.args[0], "utf8") : madeUpReadings();
const rows = text.trim().split("\n").slice(1).map((line) => {
  const [received, sensor, time, celsius, meter] = line.split(",");
  return { received, sensor, time, celsius: parseFloat(celsius), meter: parseFloat(meter) };
});

// Live. The time at which a row was received stands in for `Date.now`.
const live = { alarms: [] as string[], hours: [] as Figures[], days: [] as Figures[] };
let now = rows[0].received;
const clock = () => now;
const ON_CLOSE = [
  (minute: Figures) => live.alarms.push(...alarmsOf(minute, alarms.append(minute))),
  (hour: Figures) => live.hours.push(hour),
  (day: Figures) => live.days.push(day),
];
let alarms = new Formula(step, { by: "key" });
let resamplers = PERIODS.map((period, place) =>
  new Resampler(period, FIGURES, { ...RULES, clock, lateness: 20_000, late: "drop", onClose: ON_CLOSE[place] })
);
const taken = rows.filter((row, index) => {
  now = row.received;
  if (index === rows.length >> 1) {
    alarms = Formula.restore(alarms.snapshot(), step);
    resamplers = resamplers.map((each, place) =>
      Resampler.restore<typeof FIGURES, "sensor">(each.snapshot(), { clock, onClose: ON_CLOSE[place] })
    );
  }
  // A row that is too late for its minute goes no further.
  return resamplers.every((each) => each.append(row, row.time));
});
for (const each of resamplers) each.flush();

// The replay. With `to`, a sensor that has died gets its empty buckets here too.
const to = taken.reduce((latest, { time }) => Math.max(latest, PERIODS[0].endOf(time)), -Infinity);
const [minutes, hours, days] = PERIODS.map((every) => {
  const { times, keys, ...columns } = resample(taken, { times: "time", every, to }, FIGURES, RULES);
  const figuresAt = (row: number) => Object.entries(columns).map(([name, column]) => [name, column[row]]);
  const buckets = keys.map((key, row) => ({ time: times[row], key, ...Object.fromEntries(figuresAt(row)) } as Figures));
  return buckets.sort((first, second) => first.time - second.time);
});
const replayed = new Formula(step, { by: "key" }).extend(minutes).flatMap((raised, row) =>
  alarmsOf(minutes[row], raised)
);

for (const { key, time, celsius, hottest, energy } of live.days.filter(({ key }) => key === rows[0].sensor)) {
  const temperatures = `${celsius.toFixed(1)} °C on average, up to ${hottest.toFixed(1)} °C`;
  console.log(`${key}, the day from ${localTime(time)}: ${temperatures}, ${energy} Wh`);
}
console.log(live.alarms.join("\n"));
console.log(`${rows.length} readings, of which ${resamplers[0].dropped} were too late or had wrong clocks`);
console.log(`The replay has the same hours and days: ${isDeepStrictEqual([hours, days], [live.hours, live.days])}`);
console.log(`The replay raises the same alarms: ${isDeepStrictEqual(replayed, live.alarms)}`);
