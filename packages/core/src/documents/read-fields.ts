import { invalid, quote } from '#core/errors';
import { oneOf, VISIBILITIES, type NoteInput, type Provenance, type Status } from '#core/notes';
import { asList, isObject, textOf, valuesOf, withValues, type Properties } from '#core/properties';
import { FORMATS } from '#core/rendering';
import { toFlag } from '#core/text';
import { readDate, type DateOptions } from './read-date.js';
import { withStandardNames } from './standard-names.js';

/** A note as some file describes it. */
export interface Described {
  input: NoteInput;
  provenance: Provenance;
  /** How often the note had been hidden when the file was written. */
  timesHidden?: number;
}

interface ReadOptions extends DateOptions {
  /** The properties that this file's front matter gave its note when it was last read. */
  earlier?: Properties;
}

const DRAFT_WORDS = /^(draft|pending|unpublished|hidden|private)$/;

/** Front matter, whatever the case and the separators of its keys. Taking a key uses it up. */
class Keys {
  readonly #left: Map<string, [string, unknown]>;

  constructor(fields: Record<string, unknown>) {
    this.#left = new Map(
      Object.entries(fields).map((entry) => [entry[0].toLowerCase().replace(/[\s_-]/g, ''), entry]),
    );
  }

  peek(key: string): unknown {
    return this.#left.get(key)?.[1];
  }

  values(...keys: string[]): unknown[] {
    const values = keys.map((key) => this.peek(key));
    for (const key of keys) this.#left.delete(key);
    return values.filter((value) => value !== undefined && value !== null && value !== '');
  }

  text(...keys: string[]): string | undefined {
    const [value] = this.values(...keys).flat();
    return (typeof value === 'boolean' ? String(value) : textOf(value))?.trim() || undefined;
  }

  /** Takes a list, or a string with commas between. */
  list(...keys: string[]): string[] {
    const items = this.values(...keys).flatMap((value) =>
      typeof value === 'string' ? value.split(/[,;]/) : asList(value),
    );
    return items.flatMap((item) => textOf(item)?.trim() || []);
  }

  flag(key: string): boolean | undefined {
    const text = this.text(key);
    const flag = toFlag(text);
    if (text !== undefined && flag === undefined) {
      throw invalid(`${key} must be true or false, not ${quote(text)}.`);
    }
    return flag;
  }

  rest(): Properties {
    return Object.fromEntries(
      [...this.#left.values()].map(([name, value]) => [
        name,
        asList(value).filter((v) => v !== '' && v !== null),
      ]),
    );
  }
}

/** Reads our own front matter, and that of Jekyll, Hugo and Eleventy. Keys that mean nothing here become properties. */
export function readFields(fields: Record<string, unknown>, options: ReadOptions): Described {
  const keys = new Keys(fields);
  const date = (...names: string[]): string | undefined => {
    const text = keys.text(...names);
    // Eleventy's words for "take it from the file".
    return text && !/^(git )?(last modified|created)$/i.test(text) ? readDate(text, options) : undefined;
  };
  const isOwn = keys.text('starpunk') !== undefined;
  const { status, visibility } = readAudience(keys);
  const input: NoteInput = {
    status,
    visibility,
    slug: keys.text('slug')?.split('/').findLast(Boolean),
    published: date('publishdate', 'date', 'pubdate', 'published', 'publishedat', 'created', 'createdat'),
    updated: date('updated', 'updatedat', 'lastmod', 'lastmodifiedat', 'modified'),
    syndicateTo: keys.peek('syndicateto') ? keys.list('syndicateto') : undefined,
    // Elsewhere these two name a layout.
    type: isOwn ? (keys.text('type') ?? 'h-entry') : undefined,
    format: isOwn ? oneOf(FORMATS, keys.text('format') ?? 'markdown', 'format') : undefined,
    // Our own front matter says all: taking the line out brings the default back.
    lineBreaks: keys.flag('linebreaks') ?? (isOwn || undefined),
    page: readSharedFlag(keys, 'page', options.earlier) ?? (isOwn ? false : undefined),
    pinned: readSharedFlag(keys, 'pinned', options.earlier) ?? (isOwn ? false : undefined),
  };
  const provenance: Provenance = {
    aliases: keys
      .list('aliases', 'redirectfrom', 'permalink', 'url')
      .filter((alias) => /^(\/|https?:)/.test(alias)),
    ...(isOwn && {
      id: Number(keys.text('id')) || undefined,
      formerSlugs: keys.list('formerslugs'),
      clientId: keys.text('client'),
      origin: keys.text('origin'),
      deleted: date('deleted'),
      undated: keys.flag('undated') || undefined,
    }),
  };
  const timesHidden = Number(keys.text('timeshidden')) || undefined;
  // A file from the history folder has this line, which says nothing about the note.
  if (isOwn) keys.values('starpunkhistory');
  return {
    input: { ...input, properties: readProperties(keys, isOwn, options.earlier) },
    provenance,
    timesHidden,
  };
}

/**
 * Reads a flag whose key other tools use too, as in `page: 2`. Any value but a yes or a no in words is left to
 * become a property. So is a line that is a property of the note already, or mending a typo would move an old post.
 */
function readSharedFlag(keys: Keys, name: string, earlier: Properties = {}): boolean | undefined {
  const value = keys.peek(name);
  const isWord = typeof value === 'boolean' || (typeof value === 'string' && !/\d/.test(value));
  const flag = isWord ? toFlag(value) : undefined;
  const [earlierValue] = asList(new Keys(earlier).peek(name));
  const isListedApart = valuesOf(keys.peek('properties'), name).length > 0;
  if (flag === undefined || (toFlag(earlierValue) === flag && !isListedApart)) return undefined;
  return keys.flag(name);
}

/** When signs disagree, the one that shows less wins. */
function readAudience(keys: Keys): Pick<NoteInput, 'status' | 'visibility'> {
  const published = toFlag(keys.peek('published')) === undefined ? undefined : keys.flag('published');
  const draft = keys.flag('draft');
  const isHidden = toFlag(keys.peek('hidden')) !== undefined && keys.flag('hidden');
  const word = keys.text('status', 'poststatus')?.toLowerCase();
  if (word && !DRAFT_WORDS.test(word) && !/^(publish(ed)?|public|live|future)$/.test(word)) {
    throw invalid(`status must be draft or published, not ${quote(word)}.`);
  }
  const signs = [
    published,
    // Eleventy's and Hugo's ways to keep a page off the site, at once or some day.
    toFlag(keys.peek('permalink')) === false || keys.peek('expirydate') ? false : undefined,
    draft === undefined ? undefined : !draft,
    isHidden ? false : undefined,
    word ? word === 'private' || !DRAFT_WORDS.test(word) : undefined,
  ];
  let status: Status | undefined;
  if (signs.includes(true)) status = 'published';
  if (signs.includes(false)) status = 'draft';
  const isPrivate = keys.flag('private');
  const isUnlisted = keys.flag('unlisted');
  const stated = keys.text('visibility')?.toLowerCase();
  const visibility =
    isPrivate || word === 'private' ? 'private' : (stated ?? (isUnlisted ? 'unlisted' : undefined));
  return {
    status,
    visibility: visibility === undefined ? undefined : oneOf(VISIBILITIES, visibility, 'visibility'),
  };
}

function readProperties(keys: Keys, isOwn: boolean, earlier?: Properties): Properties {
  const text = (...names: string[]): string[] => [keys.text(...names) ?? []].flat();
  const tags = keys.list('tags', 'tag', 'categories', 'category');
  const named = {
    name: text('title'),
    category: isOwn ? tags : [...new Set(tags)],
    summary: text('summary', 'description', 'excerpt'),
  };
  const [nested] = isObject(keys.peek('properties')) ? keys.values('properties') : [];
  const lists = Object.entries(nested ?? {}).map(([name, value]): [string, unknown[]] => [
    name,
    asList(value),
  ]);
  return withValues(
    { ...withStandardNames(keys.rest(), earlier), ...Object.fromEntries(lists) },
    withValues({}, named),
  );
}
