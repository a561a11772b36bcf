// What a cached page shows, and what a write changes, in the same terms.
import { sha256 } from '#core/crypto';
import { mediaIdsOf } from '#core/media';
import { isListed, publishedAt, responseTargets, tagsOf, type Note, type NoteChange } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';

/** What a page would change with. */
export interface Dependencies {
  topics: string[];
  /** It also changes if a listed note comes or goes between these times, as a note's neighbours do. */
  period?: { from: number; to: number };
}

/** What a write has changed. */
export interface Change {
  topics: Set<string>;
  /** Where the note stood, and stands, in the public lists. */
  times: number[];
  /** It is to a note that was and is in no public list, such as a draft. */
  isHidden?: boolean;
}

/** The topic of pages that any listed note can change, such as the home page. */
export const ALL_NOTES = 'notes';

export const topicOf = {
  note: (id: number | string): string => `note:${id}`,
  tag: (key: string): string => `tag:${key}`,
  month: (month: string): string => `month:${month}`,
  record: (collection: string, key: string): string => `${collection}:${key}`,
};

export function affects({ topics, times }: Change, { topics: shown, period }: Dependencies): boolean {
  if (shown.some((topic) => topics.has(topic))) return true;
  return period !== undefined && times.some((time) => time >= period.from && time <= period.to);
}

/** The files and the reply contexts that are shown with a note. Any note may get the address that it responds to. */
export function topicsShownWith(note: Note, urls: SiteUrls): string[] {
  return [
    ...mediaIdsOf(note).map((id) => topicOf.record('media', id)),
    ...responseTargets(note).map((url) =>
      urls.pathOf(url) === undefined ? topicOf.record('citations', sha256(url)) : ALL_NOTES,
    ),
  ];
}

/** Undefined for a page such as "About", which is in the menu of every other. */
export function changeOfNote({ before, after }: NoteChange): Change | undefined {
  const versions = [before, after].filter((note) => note !== undefined);
  if (versions.some(({ page }) => page)) return undefined;
  const listed = versions.filter(isListed);
  const topics = [
    ...versions.map(({ id }) => topicOf.note(id)),
    ...listed.flatMap((note) => [
      ALL_NOTES,
      topicOf.month(note.published.slice(0, 7)),
      ...tagsOf(note).map(({ key }) => topicOf.tag(key)),
    ]),
  ];
  return { topics: new Set(topics), times: listed.map(publishedAt), isHidden: listed.length === 0 };
}

/** Undefined for a record that may be on every page, such as the profile or a block. */
export function changeOfRecord(collection: string, key: string): Change | undefined {
  if (collection === 'site' || collection === 'mention-hosts') return undefined;
  // A mention's key starts with the id of its note.
  const topic = collection === 'mentions' ? topicOf.note(parseInt(key)) : topicOf.record(collection, key);
  return { topics: new Set([topic]), times: [] };
}
