import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import type { RecordStore } from '#core/records';
import { authorOf, hostOf, isReaction, OWNER_ID, type Post, type ResponseService } from '#core/responses';
import type { Followers } from '../account/followers.js';
import type { Addresses } from '../addresses.js';
import { hasType, idOf, idsOf, isPublic, isSameOrigin, stringOf } from '../json.js';
import type { KnownActor, KnownActors } from '../remote/known-actors.js';
import { POST_TYPES } from '../remote/lookup.js';
import type { OwnPosts } from '../sending/own-posts.js';
import type { Json } from '../vocabulary.js';
import type { PageUpdates } from './page-updates.js';
import { addresseesOf, quotedBy, readPost } from './read-post.js';
import type { SeenActivities } from './seen-activities.js';

/** Says which response a post, a like or a boost has become. It is stored under that one's id. */
export interface Received {
  actor: string;
  noteId: number;
  source: string;
  type: Post['type'];
  isPrivate?: boolean;
  /** When its author last edited it. */
  editedAt?: number;
}

type Reaction = 'like' | 'repost';

interface ReceivedParts {
  store: RecordStore<Received>;
  addresses: Addresses;
  actors: KnownActors;
  followers: Followers;
  ownPosts: OwnPosts;
  responses: ResponseService;
  pageUpdates: PageUpdates;
  seen: SeenActivities;
  clock: Clock;
}

/** Turns other people's posts, likes and boosts into responses. A method that gives `false` found nothing of ours. */
export class ReceivedPosts {
  constructor(private readonly parts: ReceivedParts) {}

  get(id: string): Promise<Received | undefined> {
    return this.parts.store.get(sha256(id));
  }

  /** Keeps a reply, a quote or a mention of the owner. An edit may arrive before the post itself, and then stands. */
  async takePost(object: Json, actor: KnownActor, isEdit = false): Promise<boolean> {
    const { responses, seen } = this.parts;
    const id = ownIdOf(object, actor);
    if (!hasType(object, ...POST_TYPES) || (await seen.has(actor.id, id))) return false;
    const known = await this.get(id);
    if (!known) {
      const place = await this.#placeOf(object);
      if (place) await this.#savePost({ ...place, actor: actor.id, source: id }, object, actor);
      return place !== undefined;
    }
    if (known.actor !== actor.id || known.source !== id) return false;
    const isLater = isEdit && (editedAtOf(object) ?? Infinity) >= (known.editedAt ?? 0);
    if (isLater && (await responses.has(known.noteId, id))) await this.#savePost(known, object, actor);
    return true;
  }

  /** Each person's likes of a post are one response, whatever emoji they come as. */
  async addReaction(
    type: Reaction,
    id: string | undefined,
    objectId: string,
    actor: KnownActor,
  ): Promise<boolean> {
    const noteId = (await this.parts.ownPosts.shownAt(objectId))?.id;
    if (noteId === undefined) return false;
    const received = { actor: actor.id, noteId, source: sourceOf(type, actor), type };
    const post = { type, url: actor.url, author: authorOf(actor) };
    await this.#save(id ?? `${received.source} ${noteId}`, received, post, actor);
    return true;
  }

  removeReaction(type: Reaction, noteId: number, actor: KnownActor): Promise<void> {
    return this.parts.responses.withdraw(noteId, sourceOf(type, actor));
  }

  /** Removes what has this id, if it is that actor's. */
  async remove(id: string, actorId: string): Promise<void> {
    const known = await this.get(id);
    if (known?.actor === actorId) await this.#removeEntry(sha256(id), known);
  }

  /** Removes all that is kept of an account that has been deleted. */
  async removeActor(actor: KnownActor): Promise<void> {
    const { store, followers, actors } = this.parts;
    await followers.remove(actor.id);
    for (const [key, known] of await store.list()) {
      if (known.actor === actor.id) await this.#removeEntry(key, known);
    }
    await actors.forget(actor);
  }

  async #removeEntry(key: string, { noteId, source }: Received): Promise<void> {
    await this.parts.responses.withdraw(noteId, source);
    await this.parts.store.delete(key);
  }

  /** Where a new post belongs. Undefined if it has nothing to do with the site. */
  async #placeOf(object: Json): Promise<Pick<Received, 'noteId' | 'type' | 'isPrivate'> | undefined> {
    const { ownPosts, addresses } = this.parts;
    const parentId = idOf(object.inReplyTo);
    if (parentId) {
      const note = await ownPosts.shownAt(parentId);
      if (note) return { noteId: note.id, type: 'reply' };
      const parent = await this.get(parentId);
      // An answer to a private reply would give away what that one said.
      if (parent && parent.noteId !== OWNER_ID) {
        return { noteId: parent.noteId, type: 'reply', isPrivate: parent.isPrivate };
      }
    }
    for (const quotedId of quotedBy(object).slice(0, 5)) {
      const note = await ownPosts.shownAt(quotedId);
      if (note) return { noteId: note.id, type: 'mention' };
    }
    return addresseesOf(object).includes(addresses.actor) ? { noteId: OWNER_ID, type: 'mention' } : undefined;
  }

  async #savePost(place: Received, object: Json, actor: KnownActor): Promise<void> {
    const isPrivate = Boolean(place.isPrivate) || !isPublic(object);
    const received = { ...place, isPrivate, editedAt: editedAtOf(object) };
    await this.#save(
      place.source,
      received,
      { ...readPost(object, place.source, actor), type: place.type },
      actor,
    );
  }

  async #save(id: string, received: Received, post: Post, actor: KnownActor): Promise<void> {
    const { store, responses, actors, ownPosts, pageUpdates, seen, clock } = this.parts;
    const { noteId, source, isPrivate } = received;
    const before = await responses.find(noteId, source);
    const receivedAt = clock();
    const response = { noteId, source, host: hostOf(actor.id), account: actor.id, post, receivedAt };
    const isNewReaction = !before && isReaction(response);
    await responses.save({ ...response, avatar: before?.avatar }, { isPrivate, quietly: isNewReaction });
    await actors.remember(actor);
    await store.put(sha256(id), received);
    // Servers deliver in parallel, so its Delete or Undo may have come by meanwhile and found nothing.
    if (await seen.has(actor.id, id)) return this.remove(id, actor.id);
    if (noteId === OWNER_ID) return;
    await ownPosts.noteFetched(noteId);
    if (!isPrivate) await pageUpdates.plan(noteId, before?.receivedAt ?? receivedAt);
  }
}

/** The id of a post. Throws unless the post is the actor's, and on the actor's server. */
function ownIdOf(object: Json, actor: KnownActor): string {
  const id = idOf(object);
  const authors = idsOf(object.attributedTo);
  if (id && authors.includes(actor.id) && isSameOrigin(id, actor.id)) return id;
  throw new StarPunkError('forbidden', "The post is not the actor's own.");
}

function sourceOf(type: Reaction, actor: KnownActor): string {
  return `${actor.id}#${type}`;
}

function editedAtOf(object: Json): number | undefined {
  return Date.parse(stringOf(object.updated) ?? '') || undefined;
}
