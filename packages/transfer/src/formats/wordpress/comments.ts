import type { DateOptions } from '#core/documents';
import { httpUrl } from '#core/properties';
import type { ImportedResponse } from '#core/responses';
import { asResponse, type Comment } from '../comment.js';
import type { XmlElement } from '../xml-elements.js';
import { customField, customFieldsOf, timeOf } from './fields.js';
import { withParagraphs } from './paragraphs.js';

/** The types of comment that readers saw. Others are such things as the notes of editors. */
const TYPES = new Map<string, Comment['type']>([
  ['comment', 'reply'],
  ['reply', 'reply'],
  ['review', 'reply'],
  ['pingback', 'mention'],
  ['trackback', 'mention'],
  ['webmention', 'mention'],
  ['mention', 'mention'],
  ['like', 'like'],
  ['favorite', 'like'],
  ['repost', 'repost'],
  ['bookmark', 'bookmark'],
]);

/** The approved comments under a post. */
export function responsesTo(item: XmlElement, options: DateOptions): ImportedResponse[] {
  const postUrl = httpUrl(item.textOf('link')) ?? httpUrl(item.textOf('guid')) ?? 'http://old.invalid/';
  return item.all('wp:comment').flatMap((comment, i) => {
    const written = comment.textOf('wp:comment_type') ?? 'comment';
    const type = TYPES.has(written) && TYPES.get(customField(comment, 'semantic_linkbacks_type') ?? written);
    if (!type || comment.textOf('wp:comment_approved') !== '1' || isPrivate(comment)) return [];
    const authorUrl = comment.textOf('wp:comment_author_url');
    const response = asResponse({
      type,
      url: new URL(`#comment-${comment.textOf('wp:comment_id') ?? i}`, postUrl).href,
      html: withParagraphs(comment.textOf('wp:comment_content') ?? ''),
      published: timeOf(comment, 'wp:comment_date', options),
      authorName: comment.textOf('wp:comment_author'),
      authorUrl,
      secrets: [comment.textOf('wp:comment_author_email'), comment.textOf('wp:comment_author_IP')],
    });
    // What came from another site leads there.
    const pingedFrom = written.endsWith('back') ? response.post.author.url : undefined;
    response.post.url =
      httpUrl(customField(comment, 'webmention_source_url')) ?? pingedFrom ?? response.post.url;
    return response;
  });
}

/** Plugins let a reader write to the author alone. */
function isPrivate(comment: XmlElement): boolean {
  return customFieldsOf(comment).some(
    ([key, value]) => /private/i.test(key) && !/^(|0|no|false)$/.test(value),
  );
}
