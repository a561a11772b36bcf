// Sending and receiving Webmentions, and reading the pages that notes reply to.
export type { Citation } from './citation.js';
export { CitedPages } from './cited-pages.js';
export { WebmentionReceiver } from './receiver.js';
export { ReplyContexts } from './reply-contexts.js';
export { WebmentionSender } from './sender.js';
