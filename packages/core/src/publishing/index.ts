// Keeping what is out there, on other sites and services, in line with what is public here.
export { standingOf, type Channel, type LedgerEntry } from './channel.js';
export { Dispatcher } from './dispatcher.js';
export { Identity, IDENTITY_KEY, type IdentityRecord } from './identity.js';
export { Notifier } from './notifier.js';
export type { ReferenceFinder } from './reference-finder.js';
export type { Crosspost, CrosspostPhoto, Syndicator } from './syndicator.js';
