import type { Clock } from '#core/clock';
import { isSameSecret, newSecret } from '#core/crypto';
import { invalid, StarPunkError } from '#core/errors';
import { isOpen, withoutHiddenPlace, type Note, type NoteChange, type NoteStore } from '#core/notes';
import type { RecordStore } from '#core/records';
import type { SiteUrls } from '#core/site-urls';

interface SecretLink {
  secret: string;
  /** The note's slug when the link was made. An import can give another note the id of one that is gone. */
  slug: string;
}

/** Links that show one draft or scheduled post to whoever has them. A note has one at most. */
export class SecretLinks {
  constructor(
    private readonly records: RecordStore<SecretLink>,
    private readonly store: NoteStore,
    private readonly urls: SiteUrls,
    private readonly clock: Clock,
  ) {}

  /** Gives the note a link, unless it has one. */
  async create(note: Note): Promise<void> {
    if (isClosed(note) || isOpen(note, this.clock())) {
      throw invalid('Only a draft or a scheduled post can have a secret link.');
    }
    await this.records.update(String(note.id), (link) =>
      link && isLinkOf(note, link) ? link : { secret: newSecret(), slug: note.slug },
    );
  }

  async revoke(id: number): Promise<void> {
    await this.records.delete(String(id));
  }

  async urlOf(id: number): Promise<string | undefined> {
    const link = await this.records.get(String(id));
    // The key is in the query, which is never logged.
    return link && this.urls.to('/preview', { key: `${id}-${link.secret}` });
  }

  /** The note that a link's key opens, as a visitor may have it. Rejects with the code `not_found`. */
  async open(key: string): Promise<Note> {
    const [, id, secret = ''] = /^(\d{1,9})-(.+)$/.exec(key) ?? [];
    const link = id ? await this.records.get(id) : undefined;
    const note = link && isSameSecret(secret, link.secret) ? await this.store.get(Number(id)) : undefined;
    if (!link || !note || isClosed(note) || !isLinkOf(note, link)) {
      throw new StarPunkError('not_found', 'This link is wrong, or has been revoked.');
    }
    return withoutHiddenPlace(note);
  }

  /** Ends a link for good when its post is deleted, saved privately, or taken back after it was public. */
  async onNoteChange({ before, after }: NoteChange): Promise<void> {
    if (!before) return;
    const now = this.clock();
    const isOver =
      !after || isClosed(before) || isClosed(after) || (isOpen(before, now) && !isOpen(after, now));
    if (isOver && (await this.records.get(String(before.id)))) await this.revoke(before.id);
  }
}

function isClosed(note: Note): boolean {
  return note.deleted !== undefined || (note.status === 'published' && note.visibility === 'private');
}

function isLinkOf({ slug, formerSlugs }: Note, link: SecretLink): boolean {
  return [slug, ...formerSlugs].includes(link.slug);
}
