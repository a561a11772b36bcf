// Reads what a post on another server says, and what it refers to.
import { asList, isObject } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import { paragraphsOf, replyPost, textOfParagraphs, type Post, type Reply } from '#core/responses';
import { hasType, idsOf, isSameOrigin, stringOf, textAt, urlOf } from '../json.js';
import type { RemoteActor } from '../remote/remote-actor.js';
import type { Json } from '../vocabulary.js';

const MAX_TITLE_HTML = 2000;
const QUOTE_PROPERTIES = ['quote', 'quoteUrl', 'quoteUri', '_misskey_quote'];

export function readPost(object: Json, id: string, author: RemoteActor): Post {
  const page = urlOf(object.url);
  const url = page && isSameOrigin(page, id) ? page : id;
  const content = textAt(object, 'content') ?? '';
  const isHtml = (stringOf(object.mediaType) ?? 'text/html').startsWith('text/html');
  // On a Note, the summary is a content warning.
  const summary = paragraphsOf((textAt(object, 'summary') ?? '').slice(0, MAX_TITLE_HTML), url);
  return replyPost({
    author,
    url,
    html: isHtml ? content : escapeHtml(content),
    title: textAt(object, 'name') ?? textOfParagraphs(summary),
    published: stringOf(object.published),
    files: asList(object.attachment).filter(isObject).flatMap(fileOf),
  });
}

/** The ids of the posts that a post quotes. */
export function quotedBy(object: Json): string[] {
  const links = asList(object.tag).filter((tag) => isObject(tag) && hasType(tag, 'Link'));
  return [...QUOTE_PROPERTIES.flatMap((name) => idsOf(object[name])), ...idsOf(links)];
}

/** The ids of those whom a post mentions or is addressed to. */
export function addresseesOf({ tag, to, cc }: Json): string[] {
  return [tag, to, cc].flatMap(idsOf);
}

function fileOf(attachment: Json): Reply['files'] {
  const type = stringOf(attachment.mediaType) ?? '';
  const file = {
    url: urlOf(attachment.url),
    alt: textAt(attachment, 'name') ?? textAt(attachment, 'summary'),
  };
  if (type.startsWith('video/') || hasType(attachment, 'Video')) return [{ ...file, kind: 'video' }];
  if (type.startsWith('audio/') || hasType(attachment, 'Audio')) return [{ ...file, kind: 'audio' }];
  return type.startsWith('image/') || hasType(attachment, 'Image') ? [{ ...file, kind: 'photo' }] : [];
}
