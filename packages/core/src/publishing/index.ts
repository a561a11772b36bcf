// What happens when a note becomes public, changes in public or is withdrawn.
export { PublishEvents, type PublishEvent, type PublishListener } from './publish-events.js';
export type { ReferenceFinder } from './reference-finder.js';
export type { Crosspost, CrosspostPhoto, Syndicator } from './syndicator.js';
