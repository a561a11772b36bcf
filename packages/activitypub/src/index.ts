// The site as a fediverse account. Import only types from here, and load the rest once the account is switched on.
export type { Follower } from './account/followers.js';
export { openFediverse } from './assemble.js';
export type { Fediverse, Overview } from './fediverse.js';
export type { Presenter } from './presenter.js';
