// What other people say to the owner, however it arrives, and what the owner decides about it and about them.
export { MODERATIONS, ResponseService, type Moderation } from './response-service.js';
export {
  hostOf,
  OWNER_ID,
  type ImportedResponse,
  type Paragraph,
  type Post,
  type ReceivedResponse,
  type Span,
} from './response.js';
export type { Verdict } from './senders.js';
export { siteOf } from './site-of.js';
