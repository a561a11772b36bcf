import { authorOf, type Person, type Post } from '#core/responses';

/** How many pages of likes, and of reposts, are read for one copy. */
export const MAX_PAGES = 10;

/** A like or a repost has no page of its own, so it gets a fragment of the copy's address. */
export function reactionPost(type: 'like' | 'repost', copy: string, id: string, author: Person): Post {
  return { type, url: `${copy}#${type}-by-${encodeURIComponent(id)}`, author: authorOf(author) };
}
