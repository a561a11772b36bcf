import { PAGE_LIMITS } from '#outbound';
import type { Task } from '#workers';
import type { findEndpoint, readAuthor, readCitedPost, readSource } from './page-readers.js';

const module = '#webmention/page-readers';

// Two lanes, so that what strangers send does not hold up what the owner's notes set off.
const INCOMING = { ...PAGE_LIMITS };
const OUTGOING = { ...PAGE_LIMITS };

export const READ_SOURCE: Task<typeof readSource> = {
  module,
  name: 'readSource',
  description: 'Reading the source',
  lane: INCOMING,
};

export const READ_CITED_POST: Task<typeof readCitedPost> = {
  module,
  name: 'readCitedPost',
  description: 'Reading the page',
  lane: OUTGOING,
};

export const READ_SOURCE_AUTHOR: Task<typeof readAuthor> = {
  module,
  name: 'readAuthor',
  description: "Reading the author's page",
  lane: INCOMING,
};

export const READ_CITED_AUTHOR: Task<typeof readAuthor> = { ...READ_SOURCE_AUTHOR, lane: OUTGOING };

export const FIND_ENDPOINT: Task<typeof findEndpoint> = {
  module,
  name: 'findEndpoint',
  description: "Finding the page's Webmention endpoint",
  lane: OUTGOING,
};
