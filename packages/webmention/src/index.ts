// Sending and receiving Webmentions, and reading the pages that notes reply to.
export type { Citation } from './citation.js';
export { CitedPages } from './cited-pages.js';
export { WebmentionReceiver } from './receiver.js';
export { ReplyContexts } from './reply-contexts.js';
export { OwnPosts } from './own-posts.js';
export { WEBMENTION_LEDGER, WebmentionSender } from './sender.js';
