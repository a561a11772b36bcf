import { RateLimit } from '#core/access';
import type { Clock } from '#core/clock';
import { invalid, StarPunkError } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { ResponseService } from '#core/responses';
import { readJson, type RequestBody } from '#http';
import type { Addresses } from '../addresses.js';
import { hasType, idOf, isSameOrigin, objectOf } from '../json.js';
import type { KnownActor, KnownActors } from '../remote/known-actors.js';
import type { Json } from '../vocabulary.js';
import type { Activities } from './activities.js';
import type { Refetcher } from './refetcher.js';
import type { SeenActivities } from './seen-activities.js';
import { readSignature, refusal, type Signature } from './signature.js';

export interface InboxRequest {
  /** With its question mark, or empty. */
  query: string;
  headers: Record<string, string | string[] | undefined>;
  body: RequestBody;
  /** The sender's IP address. */
  address: string;
}

interface InboxParts {
  addresses: Addresses;
  actors: KnownActors;
  activities: Activities;
  refetcher: Refetcher;
  seen: SeenActivities;
  responses: ResponseService;
  clock: Clock;
}

/** Finds out who has sent an activity, the cheapest checks first. What it lets through is stored when it resolves. */
export class Inbox {
  readonly #limit: RateLimit;

  constructor(private readonly parts: InboxParts) {
    this.#limit = new RateLimit(LIMITS.activitiesPerMinute, 'activities', parts.clock);
  }

  async receive(request: InboxRequest): Promise<void> {
    const { actors, activities, refetcher, seen, responses } = this.parts;
    const body = await readWithinLimit(request.body);
    const activity = objectOf(await readJson({ ...request.body, contentType: '', bytes: async () => body }));
    const actorId = idOf(activity?.actor);
    if (!activity || !actorId) throw invalid('The body is not an activity with an actor.');
    if ((await responses.blockedAmong([actorId])).size > 0) return;
    // Servers tell everybody of each account that they delete.
    if (hasType(activity, 'Delete') && !(await actors.get(actorId))) return;

    this.#limit.count(request.address);
    const signature = await this.#signatureOf(request, body);
    if (await responses.isBlocked(signature.keyId)) return;
    const signer = await this.#signerOf(signature, actorId);
    if (signer.id !== actorId) {
      // A server passes on the replies to its users' posts. Only the object's own server can say what is true.
      if (!hasType(activity, 'Create', 'Update', 'Delete')) {
        throw refusal("The key is not that of the activity's actor.");
      }
      return refetcher.plan(activity.object);
    }

    const id = idOf(activity);
    if (id && !isSameOrigin(id, actorId)) {
      throw new StarPunkError('forbidden', "The activity's id is not on its actor's server.");
    }
    if (id && !mayBeRepeated(activity) && (await seen.has(actorId, id))) return;
    const wasOurs = await activities.handle(activity, signer);
    if (id && wasOurs) await seen.add(actorId, id);
  }

  #signatureOf({ query, headers }: InboxRequest, body: Buffer): Promise<Signature> {
    const url = this.parts.addresses.inbox + query;
    const texts = Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]);
    // Proxies change the Host header.
    const original = { ...Object.fromEntries(texts), host: new URL(url).host };
    return readSignature({ url, headers: original, body }, this.parts.clock());
  }

  async #signerOf({ keyId, fits }: Signature, actorId: string): Promise<KnownActor> {
    const signer = await this.parts.actors.signer(keyId, actorId, fits).catch((error: unknown) => {
      // Servers try again after a 401, which suits a key that is only out of reach for now.
      throw error instanceof StarPunkError ? refusal(`The key cannot be used: ${error.message}`) : error;
    });
    if (!signer) throw refusal('The signature does not fit the key.');
    return signer;
  }
}

/** A Follow is sent again when our answer was lost, and Misskey uses one id each time that somebody unfollows. */
function mayBeRepeated(activity: Json): boolean {
  return (
    hasType(activity, 'Follow') || (hasType(activity, 'Undo') && hasType(objectOf(activity.object), 'Follow'))
  );
}

async function readWithinLimit(body: RequestBody): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // The stream stays open, so that the sender gets to read the refusal.
    for await (const chunk of body.stream().iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > LIMITS.activityBytes) {
        throw new StarPunkError('too_large', 'The activity is larger than the limit of 1 MB.');
      }
      chunks.push(chunk);
    }
  } catch (error) {
    throw error instanceof StarPunkError ? error : invalid('The body broke off.');
  }
  return Buffer.concat(chunks);
}
