import { valuesOf, withValues, type Properties } from '#core/properties';
import type { Note } from './note.js';

export interface Tag {
  /** What spellings of one tag have in common, and its place in a URL. */
  key: string;
  name: string;
}

/** The length of a key. At four bytes each, this many characters still fit in a file name. */
const MAX_KEY_LENGTH = 60;

/**
 * A tag's name in the form that all its spellings share. It keeps punctuation, so that C, C# and C++ stay three
 * tags.
 */
export function tagKey(name: string): string {
  const key = name
    .slice(0, 1000)
    .toWellFormed()
    .normalize('NFKC')
    .toUpperCase()
    .toLowerCase()
    .replace(/[\s\p{Cc}/\\-]+/gu, '-')
    .replace(/^[#.-]+/, '');
  return [...key].slice(0, MAX_KEY_LENGTH).join('').replace(/-$/, '');
}

/** Whether a category is a tag. It can also be a person, as a URL or an h-card. */
export function isTag(category: unknown): category is string {
  return typeof category === 'string' && !/^https?:\/\//i.test(category) && tagKey(category) !== '';
}

export function tagsOf(note: Pick<Note, 'properties'>): Tag[] {
  const tags = new Map<string, Tag>();
  for (const name of valuesOf(note.properties, 'category').filter(isTag)) {
    const key = tagKey(name);
    if (!tags.has(key)) tags.set(key, { key, name: name.trim().toWellFormed() });
  }
  return [...tags.values()];
}

/** The properties with every spelling of one tag replaced by another tag, which they then hold once. */
export function withTagReplaced(properties: Properties, oldKey: string, tag: Tag): Properties {
  const isAffected = (value: unknown): boolean => isTag(value) && [oldKey, tag.key].includes(tagKey(value));
  const categories = valuesOf(properties, 'category');
  const first = categories.findIndex(isAffected);
  const category = categories.flatMap((value, i) => {
    if (i === first) return [tag.name];
    return isAffected(value) ? [] : [value];
  });
  return withValues(properties, { category });
}
