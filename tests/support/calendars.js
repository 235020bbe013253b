// Borders that are hard to get right. A browser loads this too.

/** The clocks go forward and back by an hour, at midnight and by half an hour, and last they skip a day. */
export const CLOCK_CHANGES = [
  ["America/New_York", "2024-03-10T07:00Z"],
  ["America/New_York", "2024-11-03T06:00Z"],
  ["America/Sao_Paulo", "2017-10-15T03:00Z"],
  ["America/Havana", "2023-11-05T05:00Z"],
  ["Australia/Lord_Howe", "2024-04-06T15:00Z"],
  ["Australia/Lord_Howe", "2024-10-05T15:30Z"],
  ["Pacific/Apia", "2011-12-30T10:00Z"],
];

/** A period, a zone, a time and any offset, and then the start and the end of the period that holds the time. */
export const BORDERS = [
  ["1d", "America/New_York", "2024-03-10 12:00", "2024-03-10T05:00Z", "2024-03-11T04:00Z"],
  ["1h", "America/New_York", "2024-11-03 01:30", "2024-11-03T05:00Z", "2024-11-03T06:00Z"],
  ["1h", "America/New_York", "2024-11-03T01:30-05:00", "2024-11-03T06:00Z", "2024-11-03T07:00Z"],
  ["1h", "America/New_York", "2024-03-10 02:30", "2024-03-10T07:00Z", "2024-03-10T08:00Z"],
  ["2h", "America/New_York", "2024-11-03T01:30-05:00", "2024-11-03T04:00Z", "2024-11-03T07:00Z"],
  ["1d", "America/New_York", "2024-11-03 12:00", "2024-11-02T21:00Z", "2024-11-03T22:00Z", "17h"],
  ["1d", "America/Sao_Paulo", "2017-10-15 12:00", "2017-10-15T03:00Z", "2017-10-16T02:00Z"],
  ["1d", "America/Havana", "2023-11-05T05:30Z", "2023-11-05T04:00Z", "2023-11-06T05:00Z"],
  ["1d", "Australia/Lord_Howe", "2024-04-07 12:00", "2024-04-06T13:00Z", "2024-04-07T13:30Z"],
  ["1d", "Pacific/Apia", "2011-12-29 12:00", "2011-12-29T10:00Z", "2011-12-30T10:00Z"],
  ["1d", "Pacific/Apia", "2011-12-31 12:00", "2011-12-30T10:00Z", "2011-12-31T10:00Z"],
  ["1q", "Asia/Kathmandu", "2026-05-05", "2026-03-31T18:15Z", "2026-06-30T18:15Z"],
  ["1w", "UTC", "1969-12-31", "1969-12-29T00:00Z", "1970-01-05T00:00Z"],
  ["1y", "Europe/Berlin", "2025-12-31T23:30Z", "2025-12-31T23:00Z", "2026-12-31T23:00Z"],
];

export function wrongBorders(calendar) {
  return BORDERS.filter(([period, timeZone, time, start, end, offset]) => {
    const { startOf, endOf } = calendar(period, { timeZone, offset });
    return startOf(time) !== Date.parse(start) || endOf(time) !== Date.parse(end);
  });
}
