import { toAtom } from './atom.js';
import { toJsonFeed } from './json-feed.js';
import { toRss } from './rss.js';

export const FEED_FORMATS = [
  { file: 'feed.xml', type: 'application/rss+xml', label: 'RSS', write: toRss },
  { file: 'feed.atom', type: 'application/atom+xml', label: 'Atom', write: toAtom },
  { file: 'feed.json', type: 'application/feed+json', label: 'JSON Feed', write: toJsonFeed },
];
