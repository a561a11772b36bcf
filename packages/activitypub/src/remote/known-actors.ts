import { isDeepStrictEqual } from 'node:util';
import { DAY, type Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { invalid } from '#core/errors';
import type { RecordStore } from '#core/records';
import { LRUCache } from 'lru-cache';
import type { Followers } from '../account/followers.js';
import { idOf, isSameOrigin, objectOf } from '../json.js';
import { ownerOf, pemOf, readActor, type RemoteActor } from './remote-actor.js';
import type { SignedClient } from './signed-client.js';

/** An actor with the time when their server last vouched for them. */
export type KnownActor = RemoteActor & { fetchedAt: number };

interface ActorsParts {
  store: RecordStore<KnownActor>;
  followers: Followers;
  client: SignedClient;
  clock: Clock;
}

/** The owners of keys. Those who follow or have responded are stored, and any other is only kept in memory. */
export class KnownActors {
  readonly #byKey = new LRUCache<string, KnownActor>({ max: 500 });
  readonly #fetching = new Map<string, Promise<KnownActor>>();

  constructor(private readonly parts: ActorsParts) {}

  get(id: string): Promise<KnownActor | undefined> {
    return this.parts.store.get(sha256(id));
  }

  getMany(ids: string[]): Promise<KnownActor[]> {
    return this.parts.store.getMany(ids.map((id) => sha256(id)));
  }

  async remember(actor: KnownActor): Promise<void> {
    const stored = await this.get(actor.id);
    if (stored && isDeepStrictEqual(stored, JSON.parse(JSON.stringify(actor)))) return;
    await this.parts.store.put(sha256(actor.id), actor);
    if (stored) await this.parts.followers.refresh(actor);
  }

  async forget({ id, keys }: RemoteActor): Promise<void> {
    for (const key of keys) this.#byKey.delete(key.id);
    await this.parts.store.delete(sha256(id));
  }

  /**
   * The owner of a key, if `fits` says that this key made the signature. A key that we have is fetched once more if
   * it does not fit, since it may have been replaced. `claimedActor` is who the activity says that it is from.
   */
  async signer(
    keyId: string,
    claimedActor: string,
    fits: (pem: string) => boolean,
  ): Promise<KnownActor | undefined> {
    const hasSigned = (actor?: KnownActor): actor is KnownActor =>
      actor?.keys.some(({ id, pem }) => id === keyId && pem !== undefined && fits(pem)) ?? false;
    const stored = await this.get(claimedActor);
    const recent = this.#byKey.get(keyId);
    // What is stored of an actor may be newer, from another node.
    const known = [stored, recent?.id === stored?.id ? undefined : recent].find(hasSigned);
    if (known && this.parts.clock() - known.fetchedAt < DAY) return known;

    // The key of an account that has just been deleted cannot be fetched any more.
    const fetched = await this.#fetchOnce(keyId).catch((error: unknown) => {
      if (!known) throw error;
      return known;
    });
    this.#byKey.set(keyId, fetched);
    if (!hasSigned(fetched)) return undefined;
    if (stored?.id === fetched.id) await this.remember(fetched);
    return fetched;
  }

  /** An actor as their own server has them now. */
  async fetch(id: string): Promise<KnownActor> {
    const actor = readActor(await this.parts.client.get(id));
    if (actor.id !== id) throw invalid(`${id} answers as another account.`);
    return { ...actor, fetchedAt: this.parts.clock() };
  }

  /** Requests that arrive together share one fetch. */
  #fetchOnce(keyId: string): Promise<KnownActor> {
    const fetching =
      this.#fetching.get(keyId) ?? this.#fetchOwner(keyId).finally(() => this.#fetching.delete(keyId));
    this.#fetching.set(keyId, fetching);
    return fetching;
  }

  /** A key's id is a fragment of its owner's document, or has a document of its own that names the owner. */
  async #fetchOwner(keyId: string): Promise<KnownActor> {
    const { client, clock } = this.parts;
    const fetched = await client.get(keyId);
    const isOwnersDocument =
      fetched.id === keyId.replace(/#.*/s, '') && idOf(fetched.document.inbox) !== undefined;
    const key = objectOf(fetched.document.publicKey) ?? fetched.document;
    const ownerId = ownerOf(key) ?? fetched.id;
    if (!isSameOrigin(fetched.id, keyId)) throw invalid(`${keyId} leads to another server.`);

    const owner = isOwnersDocument
      ? { ...readActor(fetched), fetchedAt: clock() }
      : await this.fetch(ownerId);
    const listed = owner.keys.find(({ id }) => id === keyId);
    if (!listed) throw invalid(`${owner.id} does not list the key ${keyId}.`);
    listed.pem ??= pemOf(key);
    return owner;
  }
}
