// Other services: copies on Mastodon and Bluesky, the responses that they get there, and WebSub pings.
export { isAccount, type AccountParts } from './account.js';
export { Backfeed } from './backfeed.js';
export { Bluesky } from './bluesky/bluesky.js';
export type { BlueskyAccount } from './bluesky/session.js';
export { Crossposter } from './crossposter.js';
export { Mastodon } from './mastodon/mastodon.js';
export { NoteDescriber } from './note-describer.js';
export { PhotoLoader } from './photo-loader.js';
export { HubPinger } from './websub.js';
