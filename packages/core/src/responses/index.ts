// What other people say to the owner, however it arrives, and what the owner decides about it and about them.
export { Avatars } from './avatars.js';
export { authorOf, replyPost, safeUrl, type Person, type Reply } from './found-post.js';
export { isMoreThanText, paragraphsOf, textOfParagraphs } from './read-body.js';
export { MODERATIONS, ResponseService, type Moderation } from './response-service.js';
export {
  hostOf,
  isReaction,
  OWNER_ID,
  type ImportedResponse,
  type Paragraph,
  type Post,
  type ReceivedResponse,
  type ResponseReferences,
  type Span,
} from './response.js';
export type { Verdict } from './senders.js';
export { siteOf } from './site-of.js';
export { isSamePage, MAX_TEXT_LENGTH, tidy, unlessTooLong } from './stranger-text.js';
