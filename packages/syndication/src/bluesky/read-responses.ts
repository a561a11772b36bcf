import { escapeHtml } from '#core/rendering';
import { replyPost, type Person, type Reply } from '#core/responses';
import type { FoundResponse, FoundResponses } from '../account.js';
import { answerOf } from '../json-api.js';
import { MAX_PAGES, reactionPost } from '../reactions.js';
import { placeOf, postUrl, profileUrl, WEB_HOST, type Place } from './addresses.js';
import { htmlOf, type RichText } from './rich-text.js';
import { errorOf, type Session } from './session.js';

// The parts of the `app.bsky.feed` lexicons that are used here.

interface Labelled {
  labels?: { val: string }[];
}

interface Profile extends Labelled {
  did: string;
  handle: string;
  displayName?: string;
  avatar?: string;
}

interface Link {
  uri: string;
  title?: string;
}

interface Embed {
  images?: { fullsize: string; alt: string }[];
  /** A video has a playlist. */
  playlist?: string;
  alt?: string;
  /** A link card, or a GIF. */
  external?: Link;
  /** A quoted post. Beside pictures, it is one level further down. */
  record?: { uri?: string; record?: { uri?: string } };
  /** The pictures beside a quoted post. */
  media?: Embed;
}

interface PostView extends Labelled {
  uri: string;
  author: Profile;
  record: RichText & { createdAt: string };
  embed?: Embed;
}

/** One that is blocked or deleted has no `post`. */
interface ThreadNode {
  post?: PostView;
  replies?: ThreadNode[];
}

interface Thread {
  thread: ThreadNode;
  threadgate?: { record?: { hiddenReplies?: string[] } };
}

interface ReactionPage {
  cursor?: string;
  likes?: { actor: Profile }[];
  repostedBy?: Profile[];
}

const LISTS = { like: 'app.bsky.feed.getLikes', repost: 'app.bsky.feed.getRepostedBy' };
/** With the first of these, people ask to be shown only to those who are signed in. */
const NOT_PUBLIC = ['!no-unauthenticated', '!hide', '!takedown'];

/** The public replies, likes and reposts of a post of the owner's. */
export async function readResponses(session: Session, place: Place): Promise<FoundResponses> {
  const uri = `at://${place.repo}/${place.collection}/${place.rkey}`;
  const query = { uri, depth: '10', parentHeight: '0' };
  const answer = await session.send('app.bsky.feed.getPostThread', { query });
  // The copy was deleted there, and its responses have gone with it.
  if (errorOf(answer) === 'NotFound') return { responses: [], isWhole: true };

  const { thread, threadgate } = answerOf<Thread>(answer);
  const responses = repliesUnder(thread, threadgate?.record?.hiddenReplies ?? []).flatMap(responseOf);
  let isWhole = true;
  for (const type of ['like', 'repost'] as const) {
    const list = await readProfiles(session, LISTS[type], uri);
    isWhole &&= list.isWhole;
    for (const profile of list.profiles.filter(isPublic)) {
      const post = reactionPost(type, postUrl(place), profile.did, personOf(profile));
      responses.push({ id: `${type}-${profile.did}`, host: WEB_HOST, post });
    }
  }
  return { responses, isWhole };
}

async function readProfiles(
  session: Session,
  method: string,
  uri: string,
): Promise<{ profiles: Profile[]; isWhole: boolean }> {
  const profiles: Profile[] = [];
  const query: Record<string, string> = { uri, limit: '100' };
  for (let page = 0; page < MAX_PAGES; page++) {
    const { cursor, likes = [], repostedBy = [] } = await session.call<ReactionPage>(method, { query });
    profiles.push(...likes.map(({ actor }) => actor), ...repostedBy);
    if (!cursor) return { profiles, isWhole: true };
    query.cursor = cursor;
  }
  return { profiles, isWhole: false };
}

/** `hidden` are the replies that the owner has hidden there. */
function repliesUnder({ replies = [] }: ThreadNode, hidden: string[]): PostView[] {
  return replies.flatMap((node) =>
    node.post && !hidden.includes(node.post.uri) ? [node.post, ...repliesUnder(node, hidden)] : [],
  );
}

function responseOf(view: PostView): FoundResponse[] {
  const place = placeOf(view.uri);
  if (!place || !isPublic(view) || !isPublic(view.author)) return [];
  const url = postUrl(place);
  const post = replyPost({
    author: personOf(view.author),
    url,
    html: withEmbeddedLinks(htmlOf(view.record), view.embed),
    published: view.record.createdAt,
    files: filesOf(view.embed?.media ?? view.embed, url),
  });
  return [{ id: `reply-${place.repo}-${place.rkey}`, host: WEB_HOST, post }];
}

function withEmbeddedLinks(html: string, { media, external = media?.external, record }: Embed = {}): string {
  const quoted = placeOf(record?.record?.uri ?? record?.uri ?? '');
  const links = [external ?? [], quoted ? { uri: postUrl(quoted) } : []].flat();
  const lines = links
    .filter(({ uri }) => !html.includes(`"${escapeHtml(uri)}"`))
    .map(({ uri, title }: Link) => `<a href="${escapeHtml(uri)}">${escapeHtml(title || uri)}</a>`);
  return [html, ...lines].join('\n');
}

/** No browser opens a playlist, so a video's link leads to its post. */
function filesOf({ images = [], playlist, alt }: Embed = {}, url: string): Reply['files'] {
  if (playlist) return [{ kind: 'video', url, alt }];
  return images.map((image) => ({ kind: 'photo', url: image.fullsize, alt: image.alt }));
}

function isPublic({ labels = [] }: Labelled): boolean {
  return !labels.some(({ val }) => NOT_PUBLIC.includes(val));
}

/** A handle can change hands, so the address has the DID. */
function personOf({ did, handle, displayName, avatar }: Profile): Person {
  return { name: displayName, handle, url: profileUrl(did), photo: avatar };
}
