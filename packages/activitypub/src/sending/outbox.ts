import { invalid, quote } from '#core/errors';
import type { Note } from '#core/notes';
import type { Addresses, PostId } from '../addresses.js';
import type { Json } from '../vocabulary.js';
import { activityTypeOf, type OwnPosts, type PostRecord, type Sent } from './own-posts.js';
import type { PostWriter } from './post-writer.js';

const PAGE_SIZE = 20;

interface OutboxParts {
  ownPosts: OwnPosts;
  writer: PostWriter;
  addresses: Addresses;
}

/** Serves the site's posts to servers that ask for them. */
export class Outbox {
  constructor(private readonly parts: OutboxParts) {}

  /** The id that a note's permalink leads to. Undefined unless it is a public post. */
  async addressOf(note: Note): Promise<string | undefined> {
    const { ownPosts } = this.parts;
    const isPost = ownPosts.isShown(note) && activityTypeOf(note) === 'Create';
    return isPost ? ownPosts.addressOf(note) : undefined;
  }

  /**
   * Any public post can be fetched, also one from before the account. One that was out there and is not any more is
   * a Tombstone. Undefined for all else, so that guessing ids gives no hidden note away.
   */
  async post(id: PostId): Promise<Json | undefined> {
    const { ownPosts, writer } = this.parts;
    const record = await ownPosts.record(id.noteId);
    const { generation = 0, sent } = record ?? {};
    if (id.generation !== generation) return id.generation < generation ? writer.tombstone(id) : undefined;

    const note = await ownPosts.shown(id.noteId);
    if (note && id.mark !== ownPosts.idOf(note, record).mark) return undefined;
    if (note && activityTypeOf(note) === 'Create') {
      return writer.object(note, id, sent?.type === 'Create' ? sent : undefined);
    }
    if (note && sent && sent.type === activityTypeOf(note)) return writer.reaction(id, sent);
    const isHiddenNow = sent && (await ownPosts.find(id.noteId));
    return isHiddenNow || (await ownPosts.wasShown(id.noteId)) ? writer.tombstone(id) : undefined;
  }

  /** The posts and reposts that were sent, newest first. Without `page`, only their number and the way to the first page. */
  async collection(page: string | null): Promise<Json> {
    const { addresses } = this.parts;
    const all = await this.#sent();
    if (page === null) {
      return {
        id: addresses.outbox(),
        type: 'OrderedCollection',
        totalItems: all.length,
        first: addresses.outbox('1'),
      };
    }
    if (!/^[1-9]\d{0,6}$/.test(page)) throw invalid(`${quote(page)} is not the number of a page.`);
    const number = Number(page);
    const end = number * PAGE_SIZE;
    return {
      id: addresses.outbox(page),
      type: 'OrderedCollectionPage',
      partOf: addresses.outbox(),
      prev: number > 1 ? addresses.outbox(String(number - 1)) : undefined,
      next: end < all.length ? addresses.outbox(String(number + 1)) : undefined,
      orderedItems: await this.#activitiesOf(all.slice(end - PAGE_SIZE, end)),
    };
  }

  async count(): Promise<number> {
    return (await this.#sent()).length;
  }

  async #sent(): Promise<(PostRecord & { sent: Sent })[]> {
    const records = await this.parts.ownPosts.records();
    return records
      .flatMap(({ sent, ...id }) => (sent && sent.type !== 'Like' ? [{ ...id, sent }] : []))
      .sort((a, b) => b.sent.at - a.sent.at || b.noteId - a.noteId);
  }

  async #activitiesOf(records: (PostRecord & { sent: Sent })[]): Promise<Json[]> {
    const { ownPosts, writer } = this.parts;
    const activities = [];
    for (const { sent, noteId, generation, mark } of records) {
      const note = await ownPosts.shown(noteId);
      if (note) activities.push(await writer.creation(note, { noteId, generation, mark }, sent));
    }
    return activities;
  }
}
