import { mediaIdsOf } from '#core/media';
import { aliasKey } from './aliases.js';
import type { Position } from './note-store.js';
import { publishedAt, type Note } from './note.js';
import { postTypeOf } from './post-type.js';
import { searchTermsOf } from './search-terms.js';
import { tagsOf } from './tags.js';
import { isListed } from './visibility.js';

/** All that a store needs to find a note, so that no store has to know the rules. */
export interface NoteIndex {
  /** Each belongs to one note at most. */
  keys: string[];
  /** Each is shared by many notes. */
  labels: { label: string; name: string }[];
  /** Whether it appears in public lists from `time` on. */
  listed: boolean;
  time: number;
  /** Search terms with a space between each two. They hold no ASCII but lower-case letters and digits. */
  terms: { title: string; text: string };
}

export function indexNote(note: Note): NoteIndex {
  const unnamed = [
    `type:${postTypeOf(note)}`,
    `month:${note.published.slice(0, 7)}`,
    ...mediaIdsOf(note).map((id) => `media:${id}`),
  ];
  return {
    keys: keysOf(note),
    labels: [
      ...tagsOf(note).map(({ key, name }) => ({ label: `tag:${key}`, name: name.replaceAll('\0', '') })),
      ...unnamed.map((label) => ({ label, name: '' })),
    ],
    listed: isListed(note),
    time: publishedAt(note),
    terms: searchTermsOf(note),
  };
}

function keysOf({ slug, formerSlugs, aliases = [], origin, file, deleted }: Note): string[] {
  const keys = [...[slug, ...formerSlugs].map(slugKey), ...aliases.map(aliasKey)];
  if (origin) keys.push(originKey(origin));
  if (file) keys.push(deleted ? fileKey('trash', trashPath(slug)) : fileKey('notes', file.path));
  return [...new Set(keys)];
}

export function originKey(origin: string): string {
  return `origin:${origin}`;
}

export function fileKey(folder: 'notes' | 'trash', path: string): string {
  return `file:${folder}/${path}`;
}

export function trashPath(slug: string): string {
  return `${slug}.md`;
}

export function slugKey(slug: string): string {
  return `slug:${slug}`;
}

export function positionOf(note: Note): Position {
  return { time: publishedAt(note), id: note.id };
}

export function comparePositions(a: Position, b: Position): number {
  return a.time - b.time || a.id - b.id;
}
