import { invalid, quote } from '#core/errors';
import { DateTime, FixedOffsetZone, IANAZone, type Zone } from 'luxon';

const DATE = String.raw`(\d{4}-\d\d-\d\d)`;
const TIME = String.raw`(\d{1,2}:\d\d(?::\d\d(?:[.,]\d{1,9})?)?)`;
// The sign may be a space: that is what form decoding makes of an unescaped plus.
const OFFSET = String.raw`(?: ?(Z|UTC|GMT)| ?([+ -])([01]\d|2[0-3])(?::?([0-5]\d))?)`;
const TIMESTAMP = new RegExp(`^${DATE}(?:[T ]${TIME}${OFFSET}?)?$`, 'i');

/** The locale for luxon. Naming one spares it from loading the system's, which costs megabytes. */
const locale = 'en-US';

export function isTimeZone(name: string): boolean {
  return name === 'UTC' || IANAZone.isValidZone(name);
}

/** An instant as RFC 3339 in a time zone, to the second. */
export function formatTime(instant: number, timeZone: string): string {
  const time = DateTime.fromMillis(instant, { zone: zoneOf(timeZone), locale }).startOf('second');
  // Only an instant outside the years 1 to 9999 has no such form.
  return toRfc3339(time) as string;
}

/** Reads a time as apps write it. Keeps its offset; without one it is a time in `timeZone`. */
export function parseTime(text: string, timeZone: string): string {
  const time = toRfc3339(read(text.trim(), zoneOf(timeZone)));
  if (time) return time;
  throw invalid(`${quote(text)} is not a readable date. Write it like 2024-05-01T09:30:00+02:00.`);
}

function read(text: string, zone: Zone): DateTime {
  const match = TIMESTAMP.exec(text);
  if (!match) return DateTime.fromRFC2822(text.slice(0, 100), { setZone: true, locale });
  const [, date, time = '00:00', utc, sign, hours, minutes = '00'] = match;
  let offset = '';
  if (utc) offset = 'Z';
  else if (sign) offset = `${sign === '-' ? '-' : '+'}${hours}:${minutes}`;
  return DateTime.fromISO(`${date}T${time.replace(/^\d:/, '0$&')}${offset}`, { zone, setZone: true, locale });
}

function toRfc3339(time: DateTime): string | undefined {
  // Before standard time, zones had offsets with seconds, which RFC 3339 cannot write.
  const exact = Number.isInteger(time.offset) ? time : time.toUTC();
  const text = exact.toISO({ suppressMilliseconds: true });
  return text && /^(?!0000)\d{4}-/.test(text) && !Number.isNaN(Date.parse(text)) ? text : undefined;
}

function zoneOf(name: string): Zone {
  return name === 'UTC' ? FixedOffsetZone.utcInstance : IANAZone.create(name);
}
