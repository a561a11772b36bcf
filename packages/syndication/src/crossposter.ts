import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { hasCode } from '#core/errors';
import { publishedAt, type Note, type NoteInput, type NoteService } from '#core/notes';
import { valuesOf, withValues } from '#core/properties';
import type { Channel, LedgerEntry, Syndicator } from '#core/publishing';
import type { SiteUrls } from '#core/site-urls';
import { isAccount, type Attempt } from './account.js';
import type { Backfeed } from './backfeed.js';
import type { Copies, Copy } from './copies.js';
import type { NoteDescriber } from './note-describer.js';

export interface CrossposterParts {
  notes: NoteService;
  describer: NoteDescriber;
  backfeed: Backfeed;
  copies: Copies;
  urls: SiteUrls;
  clock: Clock;
}

type Entry = Copy & LedgerEntry;

/** The channel to one service. It copies each public post that asks for it once, and never a page. */
export class Crossposter implements Channel<Entry> {
  readonly name: string;
  readonly audience: string;

  constructor(
    readonly service: Syndicator,
    private readonly parts: CrossposterParts,
  ) {
    this.name = `copy:${service.uid}`;
    this.audience = service.uid;
  }

  wants({ after }: { after: Note }): boolean {
    return !after.page && (after.syndicateTo?.includes(this.service.uid) ?? false);
  }

  async entry(id: number): Promise<Entry | undefined> {
    const copy = await this.parts.copies.get({ id, uid: this.service.uid });
    return copy && this.#entryOf(copy);
  }

  async entries(): Promise<Entry[]> {
    const copies = await this.parts.copies.list();
    return copies.filter(({ uid }) => uid === this.service.uid).map((copy) => this.#entryOf(copy));
  }

  hasNews(note: Note, entry?: Entry): boolean {
    const hasLaterDate = entry?.isOut && publishedAt(note) > (entry.publicAt ?? Infinity);
    return this.#isWished(note) || Boolean(hasLaterDate) || linksOf(note).some(isAmong(entry?.removed));
  }

  async send(note: Note): Promise<void> {
    const { copies } = this.parts;
    const known = await copies.of(note, this.service.uid);
    if (this.#isWished(note)) return this.copy(note);
    if (known.firstTriedAt) await copies.put({ ...known, publicAt: publishedAt(note) });
    await this.#updateLinks(note.id, known);
  }

  /** Makes the note's copy, unless it has one, and links the note to it. */
  async copy(note: Note): Promise<void> {
    const { describer, backfeed, copies, urls, clock } = this.parts;
    const known = await copies.of(note, this.service.uid);
    // The link back is how a retry knows an earlier copy, so it does not follow a change of slug.
    const copy = { firstTriedAt: clock(), permalink: urls.note(note), ...known, publicAt: publishedAt(note) };
    await copies.put(copy);
    // A restore may have made the site forget an attempt.
    const isFromBackup = urls.past.restores.some(({ firstId }) => note.id < firstId);
    const isRetry = known.firstTriedAt !== undefined || isFromBackup;
    copy.url ??= await this.service.publish({
      ...(await describer.describe(note)),
      ...attemptOf(copy),
      isRetry,
    });
    await copies.put(copy);
    await backfeed.watch(copy);
    await this.#updateLinks(note.id, copy);
  }

  async withdraw(id: number): Promise<void> {
    const { service } = this;
    const { copies } = this.parts;
    const copy = await copies.get({ id, uid: service.uid });
    const { firstTriedAt, permalink, url, removed = [] } = copy ?? {};
    if (!copy || !firstTriedAt || !permalink || !isAccount(service)) return;
    // A service may have taken the post without our hearing of it.
    const found = url ?? (await service.findCopy(attemptOf({ ...copy, firstTriedAt, permalink })));
    if (found) await service.remove(found);
    const rest = { id, uid: copy.uid, key: copy.key, removed: found ? [...removed, found] : removed };
    await copies.put(rest);
    await this.#updateLinks(id, rest);
  }

  #isWished(note: Note): boolean {
    const { wish } = note;
    return wish?.id !== undefined && wish.channels.includes(this.name) && this.wants({ after: note });
  }

  /** A host's own service has no way to remove a copy. */
  #entryOf(copy: Copy): Entry {
    const isOut = copy.firstTriedAt !== undefined && isAccount(this.service);
    return { ...copy, noteId: copy.id, isOut, publicAt: copy.publicAt ?? copy.firstTriedAt };
  }

  /** Has the note link to its copy, and to none that is removed. One in the trash catches up when it returns. */
  async #updateLinks(id: number, { url, removed }: Copy): Promise<void> {
    const change = (note: Note): NoteInput => {
      const links = linksOf(note).filter((link) => !isAmong(removed)(link));
      const syndication = [...new Set([...links, ...(url ? [url] : [])])];
      const syndicateTo = url ? note.syndicateTo?.filter((uid) => uid !== this.service.uid) : undefined;
      return { properties: withValues(note.properties, { syndication }), syndicateTo };
    };
    const { notes } = this.parts;
    try {
      if (!(await notes.as('owner').get(id)).deleted) await notes.update(id, change, { quiet: true });
    } catch (error) {
      if (!hasCode(error, 'not_found')) throw error;
    }
  }
}

function linksOf({ properties }: Note): unknown[] {
  return valuesOf(properties, 'syndication');
}

function isAmong(urls: unknown[] = []): (link: unknown) => boolean {
  return (link) => urls.includes(link);
}

/** A copy that follows a removed one has a key of its own, or the service would take it for the old one. */
function attemptOf(copy: Copy & { firstTriedAt: number; permalink: string }): Attempt {
  const { key, firstTriedAt, permalink, removed = [] } = copy;
  return { url: permalink, firstTriedAt, key: removed.length > 0 ? sha256(`${key} ${removed.length}`) : key };
}
