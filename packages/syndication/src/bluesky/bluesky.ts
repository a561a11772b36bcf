import { invalid, quote } from '#core/errors';
import type { Crosspost } from '#core/publishing';
import { checkAvailable, checkSuccess } from '#core/queue';
import type { Account, AccountParts, Attempt, FoundResponses } from '../account.js';
import { answerOf } from '../json-api.js';
import { MAX_PAGES } from '../reactions.js';
import { placeOf, POSTS, postUrl, recordKey, type Place } from './addresses.js';
import { readResponses } from './read-responses.js';
import type { RichText } from './rich-text.js';
import { Session, type BlueskyAccount } from './session.js';
import { recordOf } from './write-record.js';

/** The owner's account on Bluesky. */
export class Bluesky implements Account {
  readonly uid = 'bluesky';
  readonly name: string;
  readonly #session: Session;

  constructor(
    private readonly parts: AccountParts,
    account: BlueskyAccount,
  ) {
    this.name = `Bluesky (${account.handle})`;
    this.#session = new Session(parts.http, account);
  }

  async publish(post: Crosspost): Promise<string> {
    const earlier = post.isRetry ? await this.findCopy(post) : undefined;
    if (earlier) return earlier;
    const place = await this.#placeFor(post);
    const record = await recordOf(post, this.#session, this.parts);
    await this.#session.call('com.atproto.repo.createRecord', { json: { ...place, record } });
    return postUrl(place);
  }

  async findCopy(attempt: Attempt): Promise<string | undefined> {
    const place = await this.#placeFor(attempt);
    const answer = await this.#session.send('com.atproto.repo.getRecord', { query: place });
    return checkAvailable(answer).status === 200 ? postUrl(place) : this.#findByLink(place, attempt.url);
  }

  async remove(copy: string): Promise<void> {
    checkSuccess(await this.#session.send('com.atproto.repo.deleteRecord', { json: placeOfCopy(copy) }));
  }

  async responsesTo(copy: string): Promise<FoundResponses> {
    return readResponses(this.#session, placeOfCopy(copy));
  }

  async check(): Promise<{ user: string; lacks: string[] }> {
    const { handle } = await this.#session.call<{ handle: string }>('com.atproto.server.getSession');
    return { user: `@${handle}`, lacks: [] };
  }

  /** After a restore, the key of an earlier attempt is forgotten. Its post still ends with the link back. */
  async #findByLink({ repo, collection }: Place, url: string): Promise<string | undefined> {
    const query: Record<string, string> = { repo, collection, limit: '100' };
    for (let page = 0; page < MAX_PAGES; page++) {
      const answer = checkAvailable(await this.#session.send('com.atproto.repo.listRecords', { query }));
      if (answer.status !== 200) break;
      const { records, cursor } = answerOf<{ records: { uri: string; value: RichText }[]; cursor?: string }>(
        answer,
      );
      const copy = records.find(({ value }) => value.facets?.at(-1)?.features[0]?.uri === url);
      const place = copy && placeOf(copy.uri);
      if (place || !cursor) return place && postUrl(place);
      query.cursor = cursor;
    }
    return undefined;
  }

  /** We choose the record's key, so a second attempt meets the first. */
  async #placeFor(attempt: Attempt): Promise<Place> {
    return { repo: await this.#session.did(), collection: POSTS, rkey: recordKey(attempt) };
  }
}

function placeOfCopy(copy: string): Place {
  const place = placeOf(copy);
  if (!place) throw invalid(`${quote(copy)} is not the address of a post on Bluesky.`);
  return place;
}
