import { invalid, quote } from '#core/errors';
import { formatTime, parseTime } from '#core/time';

export interface DateOptions {
  timeZone: string;
  /** Settles dates such as 03/04/2021. */
  dateOrder?: 'dmy' | 'mdy';
}

type Day = [year: string, month: string | number, day: string];

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const ZONES: Record<string, string> = {
  EST: '-05',
  EDT: '-04',
  CST: '-06',
  CDT: '-05',
  MST: '-07',
  MDT: '-06',
  PST: '-08',
  PDT: '-07',
  BST: '+01',
  CET: '+01',
  CEST: '+02',
};
const CLOCK = /(?:T|,? (?:at )?)(\d{1,2})(:\d\d(?::\d\d(?:[.,]\d+)?)?)(?: ?([ap])\.?m\.?)?(.*)$/i;

/** Reads a date as people and their tools spell it in files, into RFC 3339. */
export function readDate(spelling: string, { timeZone, dateOrder }: DateOptions): string {
  const text = spelling
    .slice(0, 100)
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/( \d\d?)( ?[ap]\.?m\b)/i, '$1:00$2')
    // The `date` command puts the year last.
    .replace(/^(.*[a-z] \d\d?)( \d\d:\d\d:\d\d.*)( \d{4})$/i, '$1$3$2');
  if (/^\d{10}(\d{3})?$/.test(text)) return formatTime(Number(text.padEnd(13, '0')), timeZone);
  const clock = CLOCK.exec(text);
  const day = readDay(
    text.slice(0, clock?.index).replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i, ''),
    dateOrder,
  );
  const unreadable = (): Error =>
    invalid(
      `${quote(spelling)} is not a readable date. Write it like 2024-05-01 or 2024-05-01T09:30:00+02:00.`,
    );
  if (!day) throw unreadable();
  const date = day.map((part) => String(part).padStart(2, '0')).join('-');
  try {
    return parseTime(date + (clock ? readClock(clock) : ''), timeZone);
  } catch {
    throw unreadable();
  }
}

/** `readDate` for a field that may be missing or empty. Such a one is given back as it is. */
export function readOptionalDate(spelling: string | undefined, options: DateOptions): string | undefined {
  return spelling && readDate(spelling, options);
}

function readDay(text: string, order?: DateOptions['dateOrder']): Day | undefined {
  const parts = (pattern: RegExp): Day | undefined => pattern.exec(text)?.slice(1) as Day | undefined;
  const monthOf = (name: string | number): number =>
    MONTHS.indexOf(String(name).slice(0, 3).toLowerCase()) + 1;
  const yearFirst = parts(/^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/) ?? parts(/^(\d{4})(\d\d)(\d\d)$/);
  if (yearFirst) return yearFirst;
  const monthFirst = parts(/^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/i);
  if (monthFirst) return [monthFirst[2], monthOf(monthFirst[0]), String(monthFirst[1])];
  const dayFirst = parts(/^(\d\d?)(?:st|nd|rd|th|\.)?[ -]([a-z]{3,9})\.?,?[ -](\d{4})$/i);
  if (dayFirst) return [dayFirst[2], monthOf(dayFirst[1]), dayFirst[0]];

  const [, a, separator, b, year] = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/.exec(text) ?? [];
  if (!a || !b || !year) return undefined;
  const knownOrder = evidentOrder(Number(a), Number(b), separator) ?? order;
  if (knownOrder) return knownOrder === 'dmy' ? [year, b, a] : [year, a, b];
  throw invalid(
    `The date ${quote(text)} is ambiguous: the day or the month may come first. Write it as YYYY-MM-DD, or import with --dates dmy or --dates mdy.`,
  );
}

/** Whether the day or the month comes first in a date such as 25/12/2021, if the date itself shows that. */
function evidentOrder(first: number, second: number, separator?: string): DateOptions['dateOrder'] {
  // Nobody puts the month first between full stops.
  if (first > 12 || first === second || separator === '.') return 'dmy';
  return second > 12 ? 'mdy' : undefined;
}

function readClock([, hour, rest, half, zone = '']: RegExpExecArray): string {
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  // Go and JavaScript write the zone's name beside its offset.
  const offset = /[+-]\d[\d:]*/.exec(zone)?.[0] ?? ZONES[zone.trim().toUpperCase()] ?? zone;
  return `T${hours}${rest}${offset}`;
}
