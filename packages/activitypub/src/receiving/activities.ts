import { StarPunkError } from '#core/errors';
import type { Followers } from '../account/followers.js';
import type { Follows } from '../account/follows.js';
import type { Addresses } from '../addresses.js';
import { hasType, idOf, isPublic, isSameOrigin, objectOf } from '../json.js';
import type { KnownActor, KnownActors } from '../remote/known-actors.js';
import { readActor } from '../remote/remote-actor.js';
import type { OwnPosts } from '../sending/own-posts.js';
import type { Json } from '../vocabulary.js';
import type { Quotes } from './quotes.js';
import type { ReceivedPosts } from './received-posts.js';
import type { Refetcher } from './refetcher.js';
import type { SeenActivities } from './seen-activities.js';

interface ActivitiesParts {
  addresses: Addresses;
  actors: KnownActors;
  followers: Followers;
  follows: Follows;
  ownPosts: OwnPosts;
  received: ReceivedPosts;
  quotes: Quotes;
  refetcher: Refetcher;
  seen: SeenActivities;
}

/** Does what an activity asks, once it is proven to be its actor's. Each method says whether it concerned the site. */
export class Activities {
  constructor(private readonly parts: ActivitiesParts) {}

  async handle(activity: Json, actor: KnownActor): Promise<boolean> {
    const { received, quotes } = this.parts;
    const is = (...types: string[]): boolean => hasType(activity, ...types);
    const objectId = idOf(activity.object);
    if (is('Undo')) return this.#undo(activity.object, actor);
    if (!objectId) return false;
    if (is('Follow')) return this.#follow(activity, objectId, actor);
    if (is('Block')) return this.#endFollowing(objectId, actor);
    if (is('Create', 'Update')) return this.#createOrUpdate(activity, objectId, actor);
    if (is('Delete')) return this.#delete(objectId, actor);
    if (is('Like', 'EmojiReact')) return received.addReaction('like', idOf(activity), objectId, actor);
    // A boost for followers only is not ours to show. One that names no audience is taken as public.
    const isForAll = isPublic(activity) || (activity.to ?? activity.cc) === undefined;
    if (is('Announce')) return isForAll && received.addReaction('repost', idOf(activity), objectId, actor);
    if (is('QuoteRequest')) return quotes.receive(activity, objectId, actor);
    return false;
  }

  async #follow(follow: Json, objectId: string, actor: KnownActor): Promise<boolean> {
    if (objectId !== this.parts.addresses.actor) return false;
    await this.parts.actors.remember(actor);
    await this.parts.follows.receive(actor, follow);
    return true;
  }

  async #endFollowing(objectId: string | undefined, actor: KnownActor): Promise<boolean> {
    const { addresses, followers } = this.parts;
    if (objectId !== addresses.actor || !(await followers.get(actor.id))) return false;
    await followers.remove(actor.id);
    return true;
  }

  async #createOrUpdate(activity: Json, objectId: string, actor: KnownActor): Promise<boolean> {
    const { received, refetcher } = this.parts;
    const object = objectOf(activity.object);
    checkOwn(objectId, actor);
    if (objectId === actor.id) return this.#updateActor(object, actor);
    if (object?.attributedTo === undefined) {
      await refetcher.plan(objectId);
      return false;
    }
    // A post that names no audience has that of its activity.
    const audience = (object.to ?? object.cc) === undefined && { to: activity.to, cc: activity.cc };
    const post = { ...object, ...audience };
    return received.takePost(post, actor, hasType(activity, 'Update'));
  }

  async #updateActor(document: Json | undefined, actor: KnownActor): Promise<boolean> {
    const { actors } = this.parts;
    if (!document?.inbox || !(await actors.get(actor.id))) return false;
    await actors.remember({ ...readActor({ id: actor.id, document }), fetchedAt: actor.fetchedAt });
    return true;
  }

  async #delete(objectId: string, actor: KnownActor): Promise<boolean> {
    const { received, seen } = this.parts;
    checkOwn(objectId, actor);
    // First, since its Create may still be on the way, or be in the middle of being stored.
    await seen.add(actor.id, objectId);
    if (objectId === actor.id) await received.removeActor(actor);
    else await received.remove(objectId, actor.id);
    return true;
  }

  /** What is taken back comes as its id, or whole. Some servers give the whole one a new id. */
  async #undo(value: unknown, actor: KnownActor): Promise<boolean> {
    const { actors, followers, ownPosts, received, seen } = this.parts;
    const undone = objectOf(value);
    const undoneId = idOf(value);
    const objectId = idOf(undone?.object);
    if ((idOf(undone?.actor) ?? actor.id) !== actor.id) throw notOwn();

    const isLatestFollow = undoneId !== undefined && undoneId === (await followers.get(actor.id))?.followId;
    if (isLatestFollow) return this.#endFollowing(this.parts.addresses.actor, actor);
    if (hasType(undone, 'Follow')) return this.#endFollowing(objectId, actor);

    const isReaction = hasType(undone, 'Like', 'EmojiReact', 'Announce');
    const note = isReaction && objectId ? await ownPosts.noteAt(objectId) : undefined;
    if (!note && !(await actors.get(actor.id))) return false;
    if (undoneId) {
      // First, for the same reason as in a Delete.
      await seen.add(actor.id, undoneId);
      await received.remove(undoneId, actor.id);
    }
    if (note) await received.removeReaction(hasType(undone, 'Announce') ? 'repost' : 'like', note.id, actor);
    return true;
  }
}

function checkOwn(objectId: string, actor: KnownActor): void {
  if (!isSameOrigin(objectId, actor.id)) throw notOwn();
}

function notOwn(): StarPunkError {
  return new StarPunkError('forbidden', "The object is not the actor's own.");
}
