import { sha256 } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import type { RecordStore } from '#core/records';
import type { ResponseService } from '#core/responses';
import type { Addresses } from '../addresses.js';
import { idOf, isSameOrigin, objectOf } from '../json.js';
import type { KnownActor } from '../remote/known-actors.js';
import type { Deliveries } from '../sending/deliveries.js';
import type { OwnPosts } from '../sending/own-posts.js';
import type { Json } from '../vocabulary.js';
import type { ReceivedPosts } from './received-posts.js';

interface Quote {
  actor: string;
  /** The id of the post that quotes. */
  quoting: string;
  /** The id of our post. */
  quoted: string;
}

interface QuotesParts {
  store: RecordStore<Quote>;
  addresses: Addresses;
  ownPosts: OwnPosts;
  received: ReceivedPosts;
  deliveries: Deliveries;
  responses: ResponseService;
}

/** Lets anyone who is not blocked quote a public post, in the way of FEP-044f. */
export class Quotes {
  constructor(private readonly parts: QuotesParts) {}

  /** Answers a QuoteRequest. Says whether it was for one of our posts. */
  async receive(request: Json, quoted: string, actor: KnownActor): Promise<boolean> {
    const { store, addresses, ownPosts, received, deliveries } = this.parts;
    const quoting = idOf(request.instrument);
    if (!quoting || !isSameOrigin(quoting, actor.id)) {
      throw new StarPunkError('forbidden', "The quoting post is not the actor's own.");
    }
    if (!(await ownPosts.shownAt(quoted))) return false;

    const post = objectOf(request.instrument);
    if (post?.attributedTo) await received.takePost(post, actor);
    const key = sha256(`${quoting} ${quoted}`);
    await store.put(key, { actor: actor.id, quoting, quoted });
    const activity = {
      id: `${addresses.quote(key)}#accept`,
      type: 'Accept',
      actor: addresses.actor,
      to: [actor.id],
      object: {
        id: idOf(request),
        type: 'QuoteRequest',
        actor: actor.id,
        object: quoted,
        instrument: quoting,
      },
      result: addresses.quote(key),
    };
    await deliveries.to([actor.inbox], `leave to quote to ${actor.handle}`, {
      activity,
      subject: `quote ${key}`,
    });
    return true;
  }

  /** The proof that other servers ask for. It lapses when the post is hidden, or whoever quotes is blocked. */
  async authorization(key: string): Promise<Json | undefined> {
    const { store, addresses, ownPosts, responses } = this.parts;
    const quote = /^[\da-f]{64}$/.test(key) ? await store.get(key) : undefined;
    if (!quote || !(await ownPosts.shownAt(quote.quoted))) return undefined;
    if ((await responses.blockedAmong([quote.actor])).size > 0) return undefined;
    return {
      id: addresses.quote(key),
      type: 'QuoteAuthorization',
      attributedTo: addresses.actor,
      interactingObject: quote.quoting,
      interactionTarget: quote.quoted,
    };
  }
}
