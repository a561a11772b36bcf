// Liquid's and Nunjucks's expressions, as far as they only look up data. `undefined` is a value that cannot be known.
import { invalid } from '#core/errors';
import { LIMITS } from '#core/limits';
import { escapeHtml } from '#core/rendering';
import slugify from '@sindresorhus/slugify';
import { DateTime } from 'luxon';
import { Code } from '../generators/javascript.js';
import type { Conversion } from './conversion.js';

export interface Context {
  /** An object, or a function that looks up a name. So may any value in it be. */
  scope: unknown;
  site: Conversion['site'];
}

const WORD = /"[^"]*"|'[^']*'|[=!<>]=+|[|<>:,()]|(?:[^\s|<>=!:,()"'[]|\[[^\]]{0,100}\])+|\S/g;
const MAX_WORDS = 100;
/** Luxon's format for each letter of strftime. */
const STRFTIME = new Map(
  'Y=yyyy y=yy m=MM -m=M d=dd -d=d e=d B=MMMM b=MMM A=EEEE a=EEE H=HH I=hh M=mm S=ss p=a j=ooo F=yyyy-MM-dd'
    .split(' ')
    .map((pair) => pair.split('=') as [string, string]),
);

/** The text of a value. Undefined for a list or an object. */
export function printed(value: unknown): string | undefined {
  if (value === null) return '';
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : undefined;
}

export function member(holder: unknown, name: string): unknown {
  if (typeof holder === 'function') return (holder as (name: string) => unknown)(name);
  if (holder === null) return null;
  if (Array.isArray(holder) && /^(size|length)$/.test(name)) return holder.length;
  const has = typeof holder === 'object' && !(holder instanceof Code) && Object.hasOwn(holder, name);
  return has ? (holder as Record<string, unknown>)[name] : undefined;
}

/** The value of an expression such as `page.date | date: "%Y"`. */
export function evaluate(expression: string, context: Context): unknown {
  const [first = [], ...filters] = splitAt(expression.match(WORD) ?? [], '|');
  let value = first.length === 1 ? operand(first[0] ?? '', context) : undefined;
  for (const [name = '', ...words] of filters) {
    const args = words
      .filter((word) => !/^[:,()]$/.test(word))
      .map((word) => printed(operand(word, context)));
    const text = printed(value);
    if (text === undefined || args.includes(undefined)) return undefined;
    value = filtered(text, name, args as string[], context);
    if ((printed(value)?.length ?? 0) > LIMITS.bodyBytes) throw tooMuch();
  }
  return value;
}

/** Whether a condition holds. Undefined if that cannot be known. */
export function holds(condition: string, context: Context): boolean | undefined {
  const choices = splitAt(condition.match(WORD) ?? [], 'or').map((choice) => {
    const parts = splitAt(choice, 'and').map((words) => compared(words, context));
    return parts.includes(false) ? false : parts.every(Boolean) || undefined;
  });
  return choices.includes(true) || (choices.includes(undefined) ? undefined : false);
}

export function tooMuch(): Error {
  return invalid('Its templates make too much text.');
}

function compared(words: string[], context: Context): boolean | undefined {
  const [left = '', operator, right = ''] = words;
  const a = operand(left, context);
  const b = operand(right, context);
  if (left === 'not' && words.length === 2) {
    const result = compared(words.slice(1), context);
    return result === undefined ? undefined : !result;
  }
  if (a === undefined || a instanceof Code) return undefined;
  // Front matter is read as text.
  if (!operator) return a !== null && a !== '' && !/^(false|no|off)$/.test(printed(a) ?? '');
  if (b === undefined || words.length > 3) return undefined;
  if (operator.startsWith('==')) return printed(a) === printed(b);
  if (operator.startsWith('!=')) return printed(a) !== printed(b);
  if (operator === 'contains') return (Array.isArray(a) ? a : (printed(a) ?? '')).includes(printed(b) ?? '');
  return undefined;
}

function splitAt(words: string[], separator: string): string[][] {
  const groups: string[][] = [[]];
  for (const word of words.length > MAX_WORDS ? [] : words) {
    if (word === separator) groups.push([]);
    else groups.at(-1)?.push(word);
  }
  return groups;
}

function operand(word: string, { scope }: Context): unknown {
  if (/^["']./s.test(word)) return word.slice(1, -1);
  if (/^-?\d+(\.\d+)?$/.test(word)) return word;
  if (word === 'true' || word === 'false') return word === 'true';
  if (/^(nil|null|blank|empty)$/.test(word)) return null;
  if (!/^[a-z_]/i.test(word)) return undefined;
  const names = word.split(/[.[\]"']+/).filter(Boolean);
  return names.reduce(member, scope);
}

function filtered(
  text: string,
  name: string,
  [first = '', second = '']: string[],
  { site }: Context,
): string | undefined {
  const onSite = /^(\w+:|\/\/)/.test(text) ? undefined : `${site.base}/${text.replace(/^\//, '')}`;
  switch (name) {
    case 'relative_url':
      return onSite ?? text;
    case 'absolute_url':
      return onSite ? (site.origin ?? '') + onSite : text;
    case 'url':
    case 'htmlBaseUrl':
      return (text.startsWith('/') && onSite) || text;
    case 'prepend':
      return first + text;
    case 'append':
      return text + first;
    case 'default':
      return text || first;
    case 'replace':
    case 'remove':
      if (text.length * second.length > 10 * LIMITS.bodyBytes) throw tooMuch();
      return first ? text.split(first).join(second) : text;
    case 'downcase':
    case 'lower':
      return text.toLowerCase();
    case 'upcase':
    case 'upper':
      return text.toUpperCase();
    case 'slug':
    case 'slugify':
      return slugify(text.slice(0, 1000), { decamelize: false });
    case 'escape':
    case 'xml_escape':
      return escapeHtml(text);
    case 'strip':
    case 'trim':
      return text.trim();
    case 'safe':
    case 'markdownify':
    case 'smartify':
      return text;
    case 'date':
      return formatted(text, first);
    case 'date_to_string':
      return formatted(text, '%d %b %Y');
    case 'date_to_long_string':
      return formatted(text, '%d %B %Y');
    default:
      return undefined;
  }
}

/** The format is strftime's, or that of Luxon or Moment, to which sites hand it in their own `date` filters. */
function formatted(text: string, format: string): string | undefined {
  const date = DateTime.fromISO(text, { setZone: true, locale: 'en-US' });
  if (!date.isValid || !format || format.length > 100) return undefined;
  if (!format.includes('%')) return date.toFormat(format.replace(/[YD]/g, (letter) => letter.toLowerCase()));
  return format.replace(/%(-?\w)/g, (whole, letter: string) =>
    STRFTIME.has(letter) ? date.toFormat(STRFTIME.get(letter) ?? '') : whole,
  );
}
