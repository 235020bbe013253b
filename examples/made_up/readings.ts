// Stands in for the log of a fleet of sensors.

const SENSORS = 20;
const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
/** Midnight in New York, a day before its clocks go back. */
const START = Date.parse("2026-10-31T04:00Z");

/**
 * 49 hours as CSV, in which each sensor reports every 30 seconds, and its meter rises by 1 Wh a minute and wraps at 1,024.
 * Readings take up to 40 seconds to arrive. Sensor 1 dies, sensor 2 overheats, sensor 3 has a spike, and the clock of
 * sensor 4 is sometimes in 1970 or next year.
 */
export function madeUpReadings(): string {
  const lines = ["received,sensor,time,celsius,meter"];
  for (let received = MINUTE; received < 49 * HOUR; received += 30 * SECOND / SENSORS) {
    const sensor = Math.round(received / (30 * SECOND / SENSORS)) % SENSORS;
    const age = received - Math.round(40 * SECOND * Math.sin(received) ** 16);
    const isWithin = (hour: number, minutes: number): boolean =>
      age >= hour * HOUR && age < hour * HOUR + minutes * MINUTE;
    if (sensor === 1 && age > 30 * HOUR) continue;
    let celsius = 20 + 5 * Math.sin(age / (4 * HOUR) + sensor) + 0.3 * Math.sin(age / MINUTE);
    if (sensor === 2 && isWithin(10, 12)) celsius += 30;
    if (sensor === 3 && isWithin(20, 1)) celsius += 9;
    let time = START + age;
    if (sensor === 4 && isWithin(5, 2)) time = age;
    if (sensor === 4 && isWithin(6, 2)) time += 365 * 24 * HOUR;
    const [receivedText, timeText] = [START + received, time].map((each) => new Date(each).toISOString());
    lines.push(`${receivedText},sensor-${sensor},${timeText},${celsius.toFixed(1)},${Math.floor(age / MINUTE) % 1024}`);
  }
  return lines.join("\n");
}
