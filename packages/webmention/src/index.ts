// Sending, receiving and moderating Webmentions, and reading the pages that notes reply to.
export type { Citation } from './citation.js';
export { CitedPages } from './cited-pages.js';
export {
  hostOf,
  Mentions,
  MODERATIONS,
  type ImportedMention,
  type Mention,
  type Moderation,
} from './mentions.js';
export { WebmentionReceiver } from './receiver.js';
export { ReplyContexts } from './reply-contexts.js';
export { WebmentionSender } from './sender.js';
