import type { Crosspost, CrosspostPhoto } from '#core/publishing';
import type { AccountParts } from '../account.js';
import { composeText, graphemesOf, withoutLine } from '../compose-text.js';
import { orWithout, uploadPhotos } from '../extras.js';
import { placeOf, POSTS } from './addresses.js';
import { handlesIn, withFacets } from './rich-text.js';
import type { Session } from './session.js';

interface Reference {
  uri: string;
  cid: string;
}

interface Thread {
  root: Reference;
  parent: Reference;
}

// Newer servers take twice as much.
const MAX_IMAGE_BYTES = 1_000_000;
const MAX_IMAGES = 4;

/** A post as an `app.bsky.feed.post` record. Its pictures are uploaded on the way. */
export async function recordOf(post: Crosspost, session: Session, parts: AccountParts): Promise<object> {
  const reply = await orWithout('The thread', post, parts, () => replyOf(post, session));
  const text = composeText({ ...post, text: reply ? withoutLine(post.text, reply.url) : post.text }, fits);
  const dids = new Map<string, string>();
  for (const handle of handlesIn(text)) {
    const did = await session.resolve(handle);
    if (did) dids.set(handle, did);
  }
  return {
    $type: POSTS,
    ...withFacets(text, dids),
    langs: [post.language],
    createdAt: new Date(post.firstTriedAt).toISOString(),
    reply: reply?.thread,
    embed: await embedOf(post, session, parts),
  };
}

function fits(candidate: string): boolean {
  const { text } = withFacets(candidate);
  return Buffer.byteLength(text) <= 3000 && graphemesOf(text).length <= 300;
}

/** The thread of the post that is replied to. If the server cannot find it, the copy has a link in its place. */
async function replyOf(
  { inReplyTo = [] }: Crosspost,
  session: Session,
): Promise<{ url: string; thread: Thread } | undefined> {
  for (const url of inReplyTo) {
    const place = placeOf(url);
    if (!place) continue;
    const { uri, cid, value } = await session.call<Reference & { value: { reply?: Thread } }>(
      'com.atproto.repo.getRecord',
      { query: place },
    );
    const parent = { uri, cid };
    return { url, thread: { root: value.reply?.root ?? parent, parent } };
  }
  return undefined;
}

/** A post has one embed: an article's link card, or a note's pictures. */
async function embedOf(post: Crosspost, session: Session, parts: AccountParts): Promise<object | undefined> {
  const { article, url } = post;
  const images = await uploadPhotos(post, article ? 1 : MAX_IMAGES, parts, (photo) => upload(photo, session));
  if (article) {
    const external = {
      uri: url,
      title: article.title,
      description: article.summary,
      thumb: images[0]?.image,
    };
    return { $type: 'app.bsky.embed.external', external };
  }
  return images.length > 0 ? { $type: 'app.bsky.embed.images', images } : undefined;
}

async function upload(
  photo: CrosspostPhoto,
  session: Session,
): Promise<{ image: object; alt: string; aspectRatio?: object } | undefined> {
  const image = await photo.load(MAX_IMAGE_BYTES);
  if (!image) return undefined;
  const call = { body: image.bytes, headers: { 'content-type': image.type } };
  const { blob } = await session.call<{ blob: object }>('com.atproto.repo.uploadBlob', call);
  const { alt, width, height } = photo;
  return { image: blob, alt, aspectRatio: width && height ? { width, height } : undefined };
}
