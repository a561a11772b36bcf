import type { HttpResponse } from '#core/http-client';
import type { Crosspost } from '#core/publishing';
import { checkSuccess } from '#core/queue';
import type { Account, AccountParts, Attempt, FoundResponses } from '../account.js';
import { composeText, graphemesOf, replaceAddresses, withoutLine } from '../compose-text.js';
import { orWithout, uploadPhotos } from '../extras.js';
import { MAX_PAGES } from '../reactions.js';
import { answerOf, JsonApi } from '../json-api.js';
import type { Instance, Status, User } from './entities.js';
import { readResponses } from './read-responses.js';
import { isGone, pathOfStatus } from './statuses.js';
import { uploadPhoto } from './upload-photo.js';

const SCOPES = ['write:statuses', 'write:media', 'read:accounts', 'read:statuses', 'read:search'];
const STATUSES_PER_PAGE = 40;

/** The owner's account on Mastodon, or on a server with the same API. */
export class Mastodon implements Account {
  readonly uid = 'mastodon';
  readonly name: string;
  readonly #api: JsonApi;

  constructor(
    private readonly parts: AccountParts,
    server: string,
    token: string,
  ) {
    this.name = `Mastodon (${new URL(server).host})`;
    this.#api = new JsonApi(parts.http, server, token);
  }

  async publish(post: Crosspost): Promise<string> {
    // The idempotency key below is only kept for an hour.
    const earlier = post.isRetry ? await this.findCopy(post) : undefined;
    if (earlier) return earlier;

    const { configuration = {} } = await this.#api.call<Instance>('/api/v2/instance');
    const {
      max_characters = 500,
      max_media_attachments = 4,
      characters_reserved_per_url = 23,
    } = configuration.statuses ?? {};
    const parent = await orWithout('The thread', post, this.parts, () => this.#parentOf(post));
    const text = parent ? await this.#replyText(post.text, parent) : post.text;
    const fields = {
      media_ids: await uploadPhotos(post, max_media_attachments, this.parts, (photo) =>
        uploadPhoto(this.#api, photo, configuration.media_attachments),
      ),
      in_reply_to_id: parent?.status.id,
      language: post.language.split('-')[0],
    };
    const send = (lengthOf: (text: string) => number): Promise<HttpResponse> => {
      const status = composeText({ ...post, text }, (candidate) => lengthOf(candidate) <= max_characters);
      return this.#api.send('/api/v1/statuses', {
        json: { ...fields, status },
        headers: { 'idempotency-key': post.key },
      });
    };

    let answer = await send((candidate) => lengthOnMastodon(candidate, characters_reserved_per_url));
    // GoToSocial and others report Mastodon's rule, but count every code point, also those of a link.
    if (isRefusal(answer)) answer = await send(codePointsIn);
    if (isRefusal(answer) && fields.media_ids.length > 0) {
      this.parts.log.warn(
        { post: post.url },
        'The pictures are left out of the copy: it was refused with them.',
      );
      fields.media_ids = [];
      answer = await send(codePointsIn);
    }
    const { url, uri } = answerOf<Status>(answer);
    return url ?? uri;
  }

  /** Looks among the owner's recent statuses for one that ends with the link back to the note. */
  async findCopy({ url }: Attempt): Promise<string | undefined> {
    const { id } = await this.#owner();
    const query: Record<string, string> = { limit: String(STATUSES_PER_PAGE), exclude_reblogs: 'true' };
    for (let page = 0; page < MAX_PAGES; page++) {
      const statuses = await this.#api.call<Status[]>(`/api/v1/accounts/${id}/statuses`, { query });
      const copy = statuses.find(({ content }) => content.split('href="').at(-1)?.startsWith(`${url}"`));
      if (copy || statuses.length < STATUSES_PER_PAGE) return copy?.url ?? undefined;
      query.max_id = statuses.at(-1)?.id ?? '';
    }
    return undefined;
  }

  async remove(copy: string): Promise<void> {
    const answer = await this.#api.send(pathOfStatus(copy), { method: 'DELETE' });
    if (!isGone(copy, answer)) checkSuccess(answer);
  }

  responsesTo(copy: string): Promise<FoundResponses> {
    return readResponses(this.#api, copy);
  }

  async check(): Promise<{ user: string; lacks: string[] }> {
    const { acct } = await this.#owner();
    // Only newer servers tell what a token may do.
    const app = await this.#api.send('/api/v1/apps/verify_credentials');
    const { scopes = SCOPES } = app.status === 200 ? answerOf<{ scopes?: string[] }>(app) : {};
    const isGranted = (scope: string): boolean =>
      scopes.some((granted) => scope === granted || scope.startsWith(`${granted}:`));
    return { user: `@${acct}`, lacks: SCOPES.filter((scope) => !isGranted(scope)) };
  }

  #owner(): Promise<User> {
    return this.#api.call('/api/v1/accounts/verify_credentials');
  }

  /** The status that the post replies to. If the server cannot find it, the copy has a link in its place. */
  async #parentOf({ inReplyTo = [] }: Crosspost): Promise<{ url: string; status: Status } | undefined> {
    for (const url of inReplyTo) {
      const query = { q: url, type: 'statuses', resolve: 'true', limit: '1' };
      const [status] = (await this.#api.call<{ statuses: Status[] }>('/api/v2/search', { query })).statuses;
      // A public copy must not show that there is a private conversation.
      if (status && ['public', 'unlisted'].includes(status.visibility)) return { url, status };
    }
    return undefined;
  }

  /** People hear of a reply only if it mentions them. */
  async #replyText(text: string, { url, status }: { url: string; status: Status }): Promise<string> {
    const words = withoutLine(text, url);
    const mention = `@${status.account.acct}`;
    const isMentioned = words.split(/[\s,:!?]/).includes(mention);
    const isOwn = status.account.id === (await this.#owner()).id;
    return isMentioned || isOwn ? words : `${mention} ${words}`;
  }
}

function isRefusal({ status }: HttpResponse): boolean {
  return status === 400 || status === 422;
}

function codePointsIn(text: string): number {
  return [...text].length;
}

/** Every link counts the same, and a mention counts without its host. */
function lengthOnMastodon(text: string, linkLength: number): number {
  const counted = replaceAddresses(text, 'x'.repeat(linkLength));
  return graphemesOf(counted.replace(/(?<!\w)(@\w+)@[\w.-]+\w/g, '$1')).length;
}
