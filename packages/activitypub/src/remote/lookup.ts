import { hasCode, invalid } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { asList, isObject } from '#core/properties';
import { checkSuccess } from '#core/queue';
import { hasType, idOf, idsOf, isSameOrigin, stringOf } from '../json.js';
import { isActivityPubType } from '../vocabulary.js';
import { readActor, type RemoteActor } from './remote-actor.js';
import { jsonOf, type Fetched, type SignedClient } from './signed-client.js';

export const POST_TYPES = ['Note', 'Article', 'Page', 'Question', 'Event', 'Image', 'Video', 'Audio'];

/** Only a local trial can reach these, and its servers have no certificates. */
const LOOPBACK = /^(localhost|127(\.\d+){3})(:\d+)?$/;

/** Finds the accounts and posts that the owner names. */
export class Lookup {
  constructor(
    private readonly http: HttpClient,
    private readonly client: SignedClient,
  ) {}

  /** By a handle such as `@alice@example.com`, or by the address of a profile. */
  async actor(name: string): Promise<RemoteActor> {
    const url = name.startsWith('@') ? await this.#finger(name) : name;
    return readActor(await this.client.get(url));
  }

  /** By the address of its page, or by its id. */
  async post(url: string): Promise<Fetched & { author: RemoteActor }> {
    const { id, document } = await this.client.get(url);
    const authorId = idsOf(document.attributedTo).find((one) => isSameOrigin(one, id));
    if (!hasType(document, ...POST_TYPES) || !authorId) throw invalid(`${url} is not a post.`);
    return { id, document, author: await this.actor(authorId) };
  }

  async #finger(handle: string): Promise<string> {
    const host = handle.slice(handle.lastIndexOf('@') + 1);
    const query = new URLSearchParams({ resource: `acct:${handle.slice(1)}` });
    const response = await this.http.request({
      url: `${LOOPBACK.test(host) ? 'http' : 'https'}://${host}/.well-known/webfinger?${query.toString()}`,
      chosenBy: 'stranger',
      headers: { accept: 'application/jrd+json, application/json' },
    });
    const links =
      response.status === 404 ? [] : asList(jsonOf(checkSuccess(response)).links).filter(isObject);
    const id = idOf(
      links.find(({ rel, type }) => rel === 'self' && isActivityPubType(stringOf(type) ?? null)),
    );
    if (!id) throw invalid(`${host} does not know the account ${handle}.`);
    return id;
  }
}

/** Whether a failure is final: the thing is not there, or is not what was hoped for. */
export function isFinal(error: unknown): boolean {
  return hasCode(error, 'invalid_request', 'not_found', 'gone', 'forbidden', 'too_large');
}
