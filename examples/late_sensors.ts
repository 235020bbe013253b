// Streams a file of sensor readings that arrive late into five-minute figures and hourly roll-ups. It holds only the
// open buckets, however long the file is. Each line is `sensor,time,celsius,joules`, where the joules are a counter.
// Run it with `deno run --allow-read --allow-write examples/late_sensors.ts [file]`. With no file, it makes one up.
import { appendFileSync, createReadStream, rmSync } from "node:fs";
import { createInterface } from "node:readline";
import { Resampler } from "numring";

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const LATENESS = 30 * SECOND;

/** 500 sensors report every 20 seconds for two hours, and each reading takes up to 26 seconds to arrive. */
function makeUpReadings(): string {
  const path = Deno.makeTempFileSync({ suffix: ".csv" });
  for (let arrival = 0; arrival < 2 * HOUR; arrival += 20 * SECOND) {
    const lines = Array.from({ length: 500 }, (_, sensor) => {
      const time = Math.max(0, arrival - Math.round(26 * SECOND * Math.sin(sensor + arrival) ** 2));
      const celsius = 20 + 5 * Math.sin(time / HOUR + sensor);
      return `sensor-${sensor},${time},${celsius.toFixed(1)},${time % (50 * MINUTE) / SECOND}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
  return path;
}

let rolledUp = 0;

/** The five-minute buckets of a sensor feed its hourly ones. */
function track(sensor: string) {
  const hours = new Resampler(HOUR, {
    readings: ["readings", "sum"],
    hottest: ["celsius", "max"],
    joules: ["joules", "sum"],
  }, {
    onClose({ time, readings, hottest, joules }) {
      rolledUp += readings;
      if (sensor === "sensor-0") {
        console.log(`${sensor}, hour ${time / HOUR}: up to ${hottest.toFixed(1)} °C, ${joules.toFixed(0)} J`);
      }
    },
  });
  const figures = {
    readings: ["celsius", "count"],
    celsius: ["celsius", "timeMean"],
    joules: ["joules", "increase"],
  } as const;
  const fiveMinutes = new Resampler(5 * MINUTE, figures, {
    lateness: LATENESS,
    late: "drop",
    onClose: (bucket) => hours.append(bucket, bucket.time),
  });
  return { fiveMinutes, hours };
}

const path = Deno.args[0] ?? makeUpReadings();
const sensors = new Map<string, ReturnType<typeof track>>();
let lineCount = 0;
for await (const line of createInterface({ input: createReadStream(path) })) {
  const [sensor, time, celsius, joules] = line.split(",");
  if (!sensors.has(sensor)) sensors.set(sensor, track(sensor));
  sensors.get(sensor)!.fiveMinutes.append(
    { celsius: parseFloat(celsius), joules: parseFloat(joules) },
    parseFloat(time),
  );
  lineCount++;
}
if (Deno.args.length === 0) rmSync(path);

let dropped = 0;
for (const { fiveMinutes, hours } of sensors.values()) {
  fiveMinutes.flush();
  hours.flush();
  dropped += fiveMinutes.dropped;
}
console.log(`${lineCount} readings from ${sensors.size} sensors: ${rolledUp} rolled up, ${dropped} too late`);
