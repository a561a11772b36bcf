import { textOf, valuesOf, type Properties } from '#core/properties';
import type { Format } from '#core/rendering';

export const STATUSES = ['draft', 'published'] as const;
export const VISIBILITIES = ['public', 'unlisted', 'private'] as const;

export type Status = (typeof STATUSES)[number];
export type Visibility = (typeof VISIBILITIES)[number];

/** Any post. It is plain JSON, and its times are RFC 3339 with their UTC offset. */
export interface Note {
  id: number;
  /** Starts at 1 and grows by one with each write. */
  version: number;
  slug: string;
  /** Oldest first. They redirect here, and the first is the note's id in feeds. */
  formerSlugs: string[];
  /** The microformats type, such as `h-entry`. */
  type: string;
  /** As it was sent: sanitise it on the way out. */
  content: string;
  format: Format;
  /** `false` joins single line breaks in Markdown, as CommonMark does. By default they are kept. */
  lineBreaks?: false;
  /** The SHA-256 of the content, in hex. */
  contentHash: string;
  status: Status;
  visibility: Visibility;
  published: string;
  /** On a draft whose date nobody chose: publishing will date it anew. */
  undated?: true;
  /** A page such as "About": it lives at `/{slug}`, and is in no feed or list. */
  page?: true;
  /** It stands at the top of the home page. A page is never pinned. */
  pinned?: true;
  updated?: string;
  deleted?: string;
  /** Every other microformats property, exactly as it was sent. */
  properties: Properties;
  /** The app that created it. */
  clientId?: string;
  /** The services that it is yet to be copied to, once it is public. */
  syndicateTo?: string[];
  /** Its addresses on an earlier site, which redirect here. */
  aliases?: string[];
  /** Names what it was imported from, so that it is imported once. */
  origin?: string;
  /** Set by a store that keeps files. */
  file?: NoteFile;
  /** Set by a site on a public or scheduled note that others should hear of. A store keeps it like any field. */
  wish?: Wish;
}

/** A request to tell others of a note. It is saved with the note, so no crash can come between the two. */
export interface Wish {
  /** New with each write that is news. A note in the trash has none. */
  id?: string;
  /** The names of the channels that should send the note. */
  channels: string[];
  /** The mark of the site's latest restore when the note was published. */
  restore?: string;
}

export interface NoteFile {
  /** Within the notes folder. A deleted note's file goes back there when it is restored. */
  path: string;
  /** The SHA-256 of the bytes. */
  hash: string;
  /** Whose front matter it starts with. */
  frontMatter?: 'own' | 'other';
  /** Somebody else wrote these bytes. */
  edited?: true;
  /** Its front matter does not say what the note is, such as an old header that says "public" for a private note. */
  outdated?: true;
  /** How often the note has been made less visible. A file that gives a lower count cannot make it more visible. */
  timesHidden?: number;
  /** The properties that another tool's front matter sets. Taking one out of the file removes it from the note. */
  properties?: string[];
  /** Likewise, which of `page` and `pinned` that front matter sets. */
  flags?: ('page' | 'pinned')[];
}

export function titleOf(note: Pick<Note, 'properties'>): string | undefined {
  return textOf(valuesOf(note.properties, 'name')[0])?.trim() || undefined;
}

export function publishedAt(note: Pick<Note, 'published'>): number {
  return Date.parse(note.published);
}
