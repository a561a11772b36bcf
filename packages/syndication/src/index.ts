// Telling other services of a note: copies on Mastodon and Bluesky, and WebSub pings.
export { Bluesky, type BlueskyAccount } from './bluesky.js';
export { Crossposter } from './crossposter.js';
export { Mastodon } from './mastodon.js';
export { HubPinger } from './websub.js';
