import { invalid, quote } from '#core/errors';
import { oneOf, STATUSES, VISIBILITIES, type NoteInput } from '#core/notes';
import { isObject, textOf, valuesOf, withValues, type Properties } from '#core/properties';
import type { Format } from '#core/rendering';
import { isPageChannel } from './channels.js';

const NOTE_FIELDS = ['content', 'published', 'updated', 'post-status', 'visibility'];

/** Sorts Micropub properties into the fields of a note and the rest. The reverse of `toProperties`. */
export function toInput(all: Properties): NoteInput {
  const text = (name: string): string | undefined => {
    const [value, other] = new Set(valuesOf(all, name));
    if (value === undefined) return undefined;
    if (other !== undefined) {
      throw invalid(`${name} takes one value, not both ${quote(value)} and ${quote(other)}.`);
    }
    if (textOf(value) === undefined) throw invalid(`${name} must be text, not ${quote(value)}.`);
    return textOf(value);
  };
  const status = text('post-status');
  const visibility = text('visibility');
  const { content, format, rest } = splitContent(valuesOf(all, 'content'));
  const others = Object.entries(all).filter(
    ([name]) => !NOTE_FIELDS.includes(name) && !name.startsWith('mp-'),
  );
  return {
    content,
    format,
    slug: text('mp-slug'),
    page: isPageChannel(valuesOf(all, 'mp-channel')),
    syndicateTo:
      'mp-syndicate-to' in all
        ? valuesOf(all, 'mp-syndicate-to')
            .flatMap((uid) => textOf(uid)?.slice(0, 200) ?? [])
            .slice(0, 20)
        : undefined,
    published: text('published'),
    updated: text('updated'),
    status: status ? oneOf(STATUSES, status.toLowerCase(), 'post-status') : undefined,
    visibility: visibility ? oneOf(VISIBILITIES, visibility.toLowerCase(), 'visibility') : undefined,
    properties: withValues(Object.fromEntries(others), { content: rest }),
  };
}

/**
 * The note's content is the text of the first value. Anything more stays among the properties, with `null`
 * in the place of that text.
 */
function splitContent(values: unknown[]): { content: string; format: Format; rest: unknown[] } {
  const [first = '', ...others] = values;
  if (typeof first === 'string') {
    return { content: first, format: 'markdown', rest: others.length > 0 ? [null, ...others] : [] };
  }
  const key =
    isObject(first) && ['html', 'markdown', 'value', 'text'].find((k) => typeof first[k] === 'string');
  if (!key) throw invalid(`content must be text or {"html": "…"}, not ${quote(first)}.`);
  const isPlainHtml = key === 'html' && Object.keys(first).length === 1 && others.length === 0;
  return {
    content: first[key] as string,
    format: key === 'html' ? 'html' : 'markdown',
    rest: isPlainHtml ? [] : [{ ...first, [key]: null }, ...others],
  };
}
