import { everyNote, isListed, NoteService, showsMore, type Note } from '#core/notes';
import { Identity, IDENTITY_KEY, type IdentityRecord } from '#core/publishing';
import type { RecordStore } from '#core/records';
import { REVOCABLE, revocationOf, REVOCATIONS, type Storage } from '#core/storage';
import { inBatches } from './in-batches.js';
import { NOTE_LEDGERS, outlineOf, type NoteOutline, type ReplacedSite } from './replaced-site.js';

const FOLLOWERS = 'fediverse-followers';

/** Brings a restored site up to date with the world, as far as the data that it has replaced knows it. */
export class CarryOver {
  readonly #outlines: Map<number, NoteOutline>;

  constructor(
    private readonly storage: Storage,
    private readonly replaced: ReplacedSite,
    private readonly now: number,
  ) {
    this.#outlines = new Map(replaced.notes.map((outline) => [outline.id, outline]));
  }

  /** Resolves with the notes that show more than they did. It can be run again after a crash. */
  async run(): Promise<Note[]> {
    const { isSameSite, isBehind } = await this.#compare();
    await this.#revoke(REVOCABLE.filter((collection) => isSameSite || collection !== FOLLOWERS));
    const revealed = isSameSite ? await this.#revealedNotes() : [];
    if (isSameSite) await this.#add(FOLLOWERS);
    if (isSameSite && !isBehind) {
      await this.#takeLedgers();
      await this.#takeAccess();
      await this.#reserveIds();
    }
    // Followers must not get again what was hidden on purpose.
    for (const { wish, ...note } of revealed) {
      if (wish) await this.storage.notes.save({ ...note, version: note.version + 1 });
    }
    await new Identity(this.storage).noteRestore(isSameSite && !isBehind ? undefined : this.now);
    return revealed;
  }

  /** `isBehind` says that the replaced data is older than the snapshot, as on a machine that stood in a corner. */
  async #compare(): Promise<{ isSameSite: boolean; isBehind: boolean }> {
    let sharesNote = false;
    let hasNewerNote = (await this.storage.notes.lastId()) > this.replaced.lastId;
    for await (const note of everyNote(this.storage.notes)) {
      const old = this.#outlines.get(note.id);
      if (old?.name !== outlineOf(note).name) continue;
      sharesNote ||= old.published === note.published;
      hasNewerNote ||= note.version > old.version;
    }
    const own = await this.#store<IdentityRecord>('site').get(IDENTITY_KEY);
    const old = this.#old<IdentityRecord>('site').get(IDENTITY_KEY);
    const key = await this.#store<{ publicKey: string }>('fediverse').get('key');
    const sharesKey =
      key !== undefined && key.publicKey === this.#old<typeof key>('fediverse').get('key')?.publicKey;
    // An earlier restore has set the versions of the notes back.
    const wasRestored = (old?.restores.length ?? 0) > (own?.restores.length ?? 0);
    // A snapshot from before data format 3 does not say whose it is.
    const isSameSite = (own !== undefined && own.siteId === old?.siteId) || sharesNote || sharesKey;
    return { isSameSite, isBehind: hasNewerNote && !wasRestored };
  }

  /** A revocation names a random key, so it can only touch the token, session or passkey that it was made for. */
  async #revoke(collections: string[]): Promise<void> {
    const revoked = this.#old(REVOCATIONS);
    for (const collection of collections) {
      for (const [key] of await this.#store(collection).list()) {
        if (revoked.has(revocationOf(collection, key))) await this.#store(collection).delete(key);
      }
    }
    await this.#add(REVOCATIONS, (key) => collections.includes(key.split('/')[0] ?? ''));
  }

  async #revealedNotes(): Promise<Note[]> {
    const revealed = [];
    for await (const note of everyNote(this.storage.notes)) {
      if (note.deleted || note.status === 'draft' || note.visibility === 'private') continue;
      const old = this.#outlines.get(note.id);
      const wasPurged = !old && note.id <= this.replaced.lastId && !this.#wasLost(note.id);
      if (wasPurged || old?.deleted || (old && showsMore(note, { ...note, ...old }, this.now))) {
        revealed.push(note);
      }
    }
    return revealed;
  }

  /** Whether an earlier restore took this note away, and not the owner. */
  #wasLost(noteId: number): boolean {
    return this.#old<number[]>('site').get('lost-notes')?.includes(noteId) ?? false;
  }

  async #takeLedgers(): Promise<void> {
    // Losing a public post is no reason to withdraw it, so its entries are left behind.
    const lost = new Set(this.#old<number[]>('site').get('lost-notes'));
    for (const old of this.replaced.notes) if (isListed(old)) lost.add(old.id);
    for await (const { id } of everyNote(this.storage.notes)) lost.delete(id);
    await this.#store('site').put('lost-notes', [...lost]);
    for (const ledger of NOTE_LEDGERS) await this.#add(ledger, (key) => !lost.has(parseInt(key)));

    for (const collection of ['crossposts', 'fediverse', 'published']) await this.#add(collection);
    await this.#keepOnlyShared('jobs');
    await this.#add('jobs');
    await this.#add('site', (key) => key === IDENTITY_KEY);
  }

  /** Neither an old password, nor an ended secret link, nor somebody who has been blocked comes back. */
  async #takeAccess(): Promise<void> {
    await this.#store('site').delete('password');
    await this.#add('site', (key) => key === 'password');
    await this.#keepOnlyShared('secret-links');
    await this.#add('secret-links');
    const verdicts = this.#old<{ verdict: string }>('mention-hosts');
    await this.#add('mention-hosts', (key) => verdicts.get(key)?.verdict === 'blocked');
  }

  /** Keeps new notes from getting the ids of lost ones, to which jobs may still refer. A store never gives an id twice. */
  async #reserveIds(): Promise<void> {
    const { lastId: id } = this.replaced;
    if ((await this.storage.notes.lastId()) >= id) return;
    const notes = new NoteService({ store: this.storage.notes });
    const deleted = new Date(this.now).toISOString();
    await notes.purge((await notes.create({ content: `Post ${id}`, status: 'draft' }, { id, deleted })).id);
  }

  async #add(collection: string, isWanted: (key: string) => boolean = () => true): Promise<void> {
    const entries = [...this.#old(collection)].filter(([key]) => isWanted(key));
    await inBatches(entries, ([key, value]) => this.#store(collection).put(key, value));
  }

  async #keepOnlyShared(collection: string): Promise<void> {
    const old = this.#old(collection);
    for (const [key] of await this.#store(collection).list()) {
      if (!old.has(key)) await this.#store(collection).delete(key);
    }
  }

  #store<T>(collection: string): RecordStore<T> {
    return this.storage.records<T>(collection);
  }

  #old<T>(collection: string): Map<string, T> {
    return new Map(this.replaced.records[collection] as [string, T][] | undefined);
  }
}
