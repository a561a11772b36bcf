import { sha256 } from '#core/crypto';
import { invalid, quote } from '#core/errors';
import { valuesOf, withValues, type Properties } from '#core/properties';
import { FORMATS, type Format } from '#core/rendering';
import { parseTime } from '#core/time';
import { STATUSES, VISIBILITIES, type Note, type Status, type Visibility } from './note.js';
import { chosenSlug } from './slug.js';
import { isTag } from './tags.js';

/** What to set on a note. Whatever is left out stays as it is, or gets its default. */
export interface NoteInput {
  content?: string;
  format?: Format;
  /** `false` joins single line breaks in Markdown, as CommonMark does. By default they are kept. */
  lineBreaks?: boolean;
  /** Short for the `name` property. An empty one removes it. */
  title?: string;
  /** Short for the tags in the `category` property. */
  tags?: string[];
  slug?: string;
  type?: string;
  status?: Status;
  visibility?: Visibility;
  /** Without an offset, a time is in the site's time zone. */
  published?: string;
  updated?: string;
  /** `true` makes it a page, which lives at `/{slug}` and is in no feed or list. */
  page?: boolean;
  /** `true` puts it at the top of the home page. It has no effect on a page. */
  pinned?: boolean;
  /** The uids of services to copy the note to. */
  syndicateTo?: string[];
  /** Replaces all of the note's properties. */
  properties?: Properties;
}

export function oneOf<T extends string>(choices: readonly T[], value: unknown, what: string): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw invalid(`${what} must be ${choices.join(' or ')}, not ${quote(value)}.`);
  return choice;
}

/** Its slug is empty unless one was asked for, and its id 0 unless `known` has one. */
export function newNote(input: NoteInput, known: Partial<Note>, now: string, timeZone: string): Note {
  const blank: Note = {
    id: 0,
    version: 1,
    slug: '',
    formerSlugs: [],
    type: 'h-entry',
    content: '',
    format: 'markdown',
    contentHash: '',
    status: 'published',
    visibility: 'public',
    published: now,
    undated: true,
    properties: {},
  };
  const made = applyInput(blank, input, now, timeZone);
  return { ...made, ...known, undated: input.published ? known.undated : made.undated };
}

/** The note with the input checked and applied. `now` is the time to date a newly published draft with. */
export function applyInput(note: Note, input: NoteInput, now: string, timeZone: string): Note {
  // A lone surrogate has no UTF-8 form, so a file could not hold it.
  const content = input.content?.toWellFormed() ?? note.content;
  const status = oneOf(STATUSES, input.status ?? note.status, 'The status');
  const published = input.published ? parseTime(input.published, timeZone) : note.published;
  const undated = note.undated && published === note.published;
  const { syndicateTo = note.syndicateTo } = input;
  const isPage = input.page ?? note.page;
  const isPinned = !isPage && (input.pinned ?? note.pinned);
  const result: Note = {
    ...note,
    slug: slugOf(input, note),
    type: input.type ?? note.type,
    content,
    contentHash: sha256(content),
    format: oneOf(FORMATS, input.format ?? note.format, 'The format'),
    lineBreaks: (input.lineBreaks ?? note.lineBreaks) === false ? false : undefined,
    status,
    visibility: oneOf(VISIBILITIES, input.visibility ?? note.visibility, 'The visibility'),
    published: undated && status === 'published' ? now : published,
    undated: (undated && status === 'draft') || undefined,
    page: isPage ? true : undefined,
    pinned: isPinned ? true : undefined,
    updated: input.updated ? parseTime(input.updated, timeZone) : note.updated,
    syndicateTo: syndicateTo?.length ? [...new Set(syndicateTo)] : undefined,
    properties: propertiesOf(input, note, content),
  };
  if (!/^h(-[a-z0-9]+){1,8}$/.test(result.type)) {
    throw invalid(`${quote(result.type)} is not a microformats type such as h-entry.`);
  }
  const { url, uid, q, ...telling } = result.properties;
  if (isBlank([content, telling])) {
    throw invalid('The post is empty: it needs some text, a title, a picture or a link.');
  }
  return result;
}

function slugOf({ slug: wish }: NoteInput, { slug }: Note): string {
  if (!wish || wish === slug) return slug;
  // A new note has no slug yet, and can fall back on its text.
  const chosen = chosenSlug(wish) ?? (slug ? undefined : '');
  if (chosen === undefined) {
    throw invalid(`${quote(wish)} gives no address. Use letters, digits and hyphens.`);
  }
  return chosen;
}

function isBlank(value: unknown): boolean {
  if (typeof value === 'object') return Object.values(value ?? {}).every(isBlank);
  return typeof value === 'string' && value.trim() === '';
}

function propertiesOf({ properties, title, tags }: NoteInput, note: Note, content: string): Properties {
  const base = properties ?? note.properties;
  const misplaced = Object.keys(base).find((name) =>
    /^(post-status|visibility|published|updated|access_token)$/.test(name),
  );
  if (misplaced) {
    throw invalid(`${misplaced} does not belong among the properties, where it would have no effect.`);
  }
  const changes: Properties = {};
  if (title !== undefined) changes.name = title.trim() ? [title.trim()] : [];
  if (tags) changes.category = [...tags, ...valuesOf(base, 'category').filter((value) => !isTag(value))];
  // What came with the old text, such as a plain copy of its HTML, must not outlive it.
  if (content !== note.content && base.content === note.properties.content) changes.content = [];
  return withValues(base, changes);
}
