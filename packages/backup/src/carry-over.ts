import { everyNote, isListed, NoteService, showsMore, type Note } from '#core/notes';
import { Identity, IDENTITY_KEY, type IdentityRecord } from '#core/publishing';
import type { RecordStore } from '#core/records';
import { REVOCABLE, revocationOf, REVOCATIONS, type Storage } from '#core/storage';
import { inBatches } from './in-batches.js';
import { NOTE_LEDGERS, outlineOf, type NoteOutline, type ReplacedSite } from './replaced-site.js';

const FOLLOWERS = 'fediverse-followers';

/** What the replaced data is to the snapshot. It is `older` on a machine that has stood in a corner. */
type Relation = 'newer' | 'older' | 'unrelated';

/** The notes that others could see differently in the replaced data. */
export interface VisibleChanges {
  /** They show more than they did. */
  revealed: Note[];
  /** They were public, and are not any more. */
  hidden: Note[];
}

/** Brings a restored site up to date with the world, as far as the data that it has replaced knows it. */
export class CarryOver {
  readonly #outlines: Map<number, NoteOutline>;

  constructor(
    private readonly storage: Storage,
    private readonly replaced: ReplacedSite,
    private readonly times: { snapshot: number; now: number },
  ) {
    this.#outlines = new Map(replaced.notes.map((outline) => [outline.id, outline]));
  }

  /** It can be run again after a crash. */
  async run(): Promise<VisibleChanges> {
    const relation = await this.#relation();
    const changes = await this.#visibleChanges(relation);
    await this.#takeFollowersAndRevocations(relation);
    if (relation === 'newer') {
      await this.#takeLedgers();
      await this.#takeAccess();
      await this.#purgeLaterNotes();
    }
    await this.#keepFromSending(changes.revealed);
    const gap = { from: this.times.snapshot, until: this.times.now };
    await new Identity(this.storage).noteRestore(relation === 'newer' ? undefined : gap);
    return changes;
  }

  async #relation(): Promise<Relation> {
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
    // Data from before data format 3 does not say whose it is.
    const isSameSite = own && old ? own.siteId === old.siteId : sharesNote || (await this.#sharesKey());
    if (!isSameSite) return 'unrelated';

    const startsFromEarlierSnapshot =
      old?.gap !== undefined && old.gap.until !== own?.gap?.until && old.gap.from < this.times.snapshot;
    // An earlier restore has set the versions of the notes back.
    const wasRestored = (old?.restores.length ?? 0) > (own?.restores.length ?? 0);
    return startsFromEarlierSnapshot || (hasNewerNote && !wasRestored) ? 'older' : 'newer';
  }

  async #sharesKey(): Promise<boolean> {
    const key = await this.#store<{ publicKey: string }>('fediverse').get('key');
    return key !== undefined && key.publicKey === this.#old<typeof key>('fediverse').get('key')?.publicKey;
  }

  async #takeFollowersAndRevocations(relation: Relation): Promise<void> {
    await this.#revoke(REVOCABLE.filter((collection) => relation === 'newer' || collection !== FOLLOWERS));
    if (relation === 'unrelated') return;
    // Whoever has left by the newer of the two stays away.
    const left = new Map(relation === 'older' ? await this.#store(REVOCATIONS).list() : []);
    await this.#add(FOLLOWERS, (key) => !left.has(revocationOf(FOLLOWERS, key)));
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

  async #visibleChanges(relation: Relation): Promise<VisibleChanges> {
    const changes: VisibleChanges = { revealed: [], hidden: [] };
    if (relation === 'unrelated') return changes;
    for await (const note of everyNote(this.storage.notes)) {
      const old = this.#outlines.get(note.id);
      if (relation === 'older' && note.version >= (old?.version ?? 0)) continue;
      if (this.#isRevealed(note, old)) changes.revealed.push(note);
      else if (old && isListed(old) && !isListed(note)) changes.hidden.push(note);
    }
    return changes;
  }

  #isRevealed(note: Note, old?: NoteOutline): boolean {
    if (note.deleted || note.status === 'draft' || note.visibility === 'private') return false;
    if (old) return old.deleted !== undefined || showsMore(note, { ...note, ...old }, this.times.now);
    const wasPurged = note.id <= this.replaced.lastId && !this.#wasLost(note.id);
    return wasPurged;
  }

  /** Nobody is to be sent what the owner had hidden, also not when a scheduled note falls due. */
  async #keepFromSending(notes: Note[]): Promise<void> {
    for (const { wish, ...note } of notes) {
      if (wish) await this.storage.notes.save({ ...note, version: note.version + 1 });
    }
    const ids = new Set(notes.map(({ id }) => String(id)));
    const jobs = this.#store<{ kind: string; key: string }>('jobs');
    for (const [id, { kind, key }] of await jobs.list()) {
      if (kind === 'go-live' && ids.has(key)) await jobs.delete(id);
    }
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

  /**
   * Has the storage remember later notes as purged, by making and purging a note under their id. That goes for those
   * that are still in a ledger, which are then withdrawn. It also goes for the last one, so that no id is given again.
   */
  async #purgeLaterNotes(): Promise<void> {
    const ids = new Set([this.replaced.lastId]);
    for (const ledger of NOTE_LEDGERS) {
      for (const [key] of await this.#store(ledger).list()) ids.add(parseInt(key));
    }
    const lastId = await this.storage.notes.lastId();
    const notes = new NoteService({ store: this.storage.notes });
    const deleted = new Date(this.times.now).toISOString();
    for (const id of [...ids].filter((id) => id > lastId).sort((a, b) => a - b)) {
      await notes.create({ content: `Post ${id}`, status: 'draft' }, { id, deleted });
      await notes.purge(id);
    }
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
