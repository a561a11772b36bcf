// Other services: copies on Mastodon and Bluesky, the responses that they get there, and WebSub pings.
export { isAccount, type AccountParts } from './account.js';
export { Backfeed } from './backfeed.js';
export { Bluesky } from './bluesky/bluesky.js';
export type { BlueskyAccount } from './bluesky/session.js';
export { Copies, COPY_LEDGER, OLD_COPY_LEDGER, type Copy } from './copies.js';
export { Crossposter } from './crossposter.js';
export { Mastodon } from './mastodon/mastodon.js';
export { NoteDescriber } from './note-describer.js';
export { defineOldJobs } from './old-jobs.js';
export { PhotoLoader } from './photo-loader.js';
export { HUB_LEDGER, hubChannel } from './websub.js';
