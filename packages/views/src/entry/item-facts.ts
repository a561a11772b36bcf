import { isObject, textOf, valuesOf } from '#core/properties';
import { parseTime } from '#core/time';
import type { SiteInfo } from '../site-context.js';

const MAX_FACTS = 10;

/** An item that has no name, such as a measure, a workout or the leg of a journey, in a few words. */
export function factsOf(item: unknown, site: SiteInfo): string {
  if (!isObject(item) || !isObject(item.properties)) return asTime(textOf(item) ?? '', site);
  const { properties } = item;
  const first = (name: string): string | undefined => textOf(valuesOf(properties, name)[0]);
  if ('num' in properties) return measureOf(first('num') ?? '', first('unit') ?? '', site.settings.language);

  const factOf = (name: string): string => factsOf(valuesOf(properties, name)[0], site);
  const pair = (a: string, between: string, b: string): string =>
    [factOf(a), factOf(b)].filter(Boolean).join(between);
  const facts =
    'origin' in properties
      ? [
          pair('origin', ' → ', 'destination'),
          pair('operator', ' ', 'number'),
          pair('departure', ' – ', 'arrival'),
        ]
      : Object.keys(properties).slice(0, MAX_FACTS).map(factOf);
  return facts.filter(Boolean).join(', ');
}

function measureOf(number: string, unit: string, language: string): string {
  if (number === '') return '';
  const minutes = Number(number) / 60;
  if (unit !== 'second' || !(minutes >= 1)) return `${number} ${unit}`.trim();
  return new Intl.NumberFormat(language, { style: 'unit', unit: 'minute', maximumFractionDigits: 1 }).format(
    minutes,
  );
}

/** Any text that is no time stays as it is. */
function asTime(text: string, { dates, settings }: SiteInfo): string {
  try {
    return text.includes(':') ? dates.format(parseTime(text, settings.timeZone), 'time') : text;
  } catch {
    return text;
  }
}
