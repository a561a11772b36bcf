import { hostOf, replyPost, safeUrl, type Person, type Post } from '#core/responses';
import LinkHeader from 'http-link-header';
import type { FoundResponse, FoundResponses } from '../account.js';
import { answerOf, type JsonApi } from '../json-api.js';
import { MAX_PAGES, reactionPost } from '../reactions.js';
import type { Status, User } from './entities.js';
import { isGone, pathOfStatus } from './statuses.js';

const LISTS = { like: 'favourited_by', repost: 'reblogged_by' };

/** The public replies, likes and boosts of a status of the owner's. */
export async function readResponses(api: JsonApi, copy: string): Promise<FoundResponses> {
  const path = pathOfStatus(copy);
  const context = await api.send(`${path}/context`);
  // The copy was deleted there, and its responses have gone with it.
  if (isGone(copy, context)) return { responses: [], isWhole: true };

  const responses = answerOf<{ descendants: Status[] }>(context)
    .descendants.filter(({ visibility, local_only }) => visibility === 'public' && !local_only)
    .flatMap((status) =>
      responseBy(status.account, `reply-${status.id}`, (author) => replyOf(status, author)),
    );
  let isWhole = true;
  for (const type of ['like', 'repost'] as const) {
    const list = await readUsers(api, `${path}/${LISTS[type]}`);
    isWhole &&= list.isWhole;
    for (const user of list.users) {
      const postOf = (author: Person): Post => reactionPost(type, copy, user.id, author);
      responses.push(...responseBy(user, `${type}-${user.id}`, postOf));
    }
  }
  return { responses, isWhole };
}

async function readUsers(api: JsonApi, path: string): Promise<{ users: User[]; isWhole: boolean }> {
  const users: User[] = [];
  const query: Record<string, string> = { limit: '80' };
  for (let page = 0; page < MAX_PAGES; page++) {
    const answer = await api.send(path, { query });
    users.push(...answerOf<User[]>(answer));
    const [next] = LinkHeader.parse(answer.headers.get('link') ?? '').rel('next');
    const maxId = next && new URL(next.uri, api.base).searchParams.get('max_id');
    if (!maxId) return { users, isWhole: true };
    query.max_id = maxId;
  }
  return { users, isWhole: false };
}

/** People count as coming from their own server. Somebody without a web address is left out. */
function responseBy(user: User, id: string, postOf: (author: Person) => Post): FoundResponse[] {
  const url = safeUrl(user.url);
  if (!url) return [];
  // A server's own emoji are pictures, and in a name they stand as codes such as `:verified:`.
  const name = user.display_name?.replace(/:\w{2,}:/g, '');
  const author = { name, handle: user.acct, url, photo: user.avatar_static };
  return [{ id, host: hostOf(url), post: postOf(author) }];
}

function replyOf(status: Status, author: Person): Post {
  return replyPost({
    author,
    url: safeUrl(status.url) ?? safeUrl(status.uri) ?? author.url,
    html: status.content,
    title: status.spoiler_text,
    published: status.created_at,
    files: (status.media_attachments ?? []).map(({ type, url, description }) => ({
      kind: type === 'video' || type === 'audio' ? type : 'photo',
      url: url ?? undefined,
      alt: description ?? undefined,
    })),
  });
}
