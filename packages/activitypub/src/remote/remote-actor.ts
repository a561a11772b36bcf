import { invalid } from '#core/errors';
import { asList, isObject } from '#core/properties';
import { tidy } from '#core/responses';
import { idOf, idsOf, objectOf, stringOf, textAt, urlOf } from '../json.js';
import type { Json } from '../vocabulary.js';
import type { Fetched } from './signed-client.js';

const MAX_KEYS = 5;
const MAX_KEY_LENGTH = 3000;
const MAX_ALIASES = 20;

/** An account on another server. */
export interface RemoteActor {
  id: string;
  name: string;
  /** Such as `@alice@example.com`. */
  handle: string;
  /** Their profile page. */
  url: string;
  photo?: string;
  inbox: string;
  sharedInbox?: string;
  /** A key that the actor lists only by its id has no `pem`. */
  keys: { id: string; pem?: string }[];
  aliases: string[];
}

export function readActor({ id, document }: Fetched): RemoteActor {
  const inbox = idOf(document.inbox);
  if (!inbox) throw invalid(`${id} is not an account: it has no inbox.`);
  const { host, pathname } = new URL(id);
  const username = tidy(stringOf(document.preferredUsername) ?? pathname.split('/').at(-1), 100);
  const handle = `@${username ?? host}@${host}`;
  return {
    id,
    name: tidy(withoutCustomEmoji(document), 100) ?? username ?? host,
    handle,
    url: urlOf(document.url) ?? id,
    photo: urlOf(document.icon),
    inbox,
    sharedInbox: idOf(objectOf(document.endpoints)?.sharedInbox),
    keys: asList(document.publicKey)
      .slice(0, MAX_KEYS)
      .flatMap((key) => {
        const keyId = idOf(key);
        const owner = isObject(key) ? ownerOf(key) : undefined;
        return keyId && (owner ?? id) === id ? [{ id: keyId, pem: pemOf(key) }] : [];
      }),
    aliases: idsOf(document.alsoKnownAs).slice(0, MAX_ALIASES),
  };
}

/** The actor's name without codes such as `:verified:`, which stand for pictures on their server. */
function withoutCustomEmoji(actor: Json): string | undefined {
  const codes = asList(actor.tag).map((tag) => (isObject(tag) ? tag.name : undefined));
  return textAt(actor, 'name')
    ?.slice(0, 1000)
    .replace(/ ?(:[\w-]+:)/g, (found, code) => (codes.includes(code) ? '' : found));
}

export function ownerOf(key: Json): string | undefined {
  return idOf(key.owner ?? key.controller);
}

export function pemOf(key: unknown): string | undefined {
  return isObject(key) ? stringOf(key.publicKeyPem)?.slice(0, MAX_KEY_LENGTH) : undefined;
}

/** Where public posts for somebody go. One delivery to a shared inbox serves all of a server's users. */
export function publicInboxOf({ inbox, sharedInbox }: Pick<RemoteActor, 'inbox' | 'sharedInbox'>): string {
  return sharedInbox ?? inbox;
}
