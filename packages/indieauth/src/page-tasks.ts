import { PAGE_LIMITS } from '#outbound';
import type { Task } from '#workers';
import type { readCard, readClient, readMetadata, readProviderLinks } from './page-readers.js';

const module = '#indieauth/page-readers';

// Anyone can write an app's page, so sign-in and the checking of tokens have a lane of their own.
const OWNER = { ...PAGE_LIMITS };
const APPS = { ...PAGE_LIMITS };

export const READ_PROVIDER_LINKS: Task<typeof readProviderLinks> = {
  module,
  name: 'readProviderLinks',
  description: 'Reading the page',
  lane: OWNER,
};

export const READ_METADATA: Task<typeof readMetadata> = {
  module,
  name: 'readMetadata',
  description: 'Reading the metadata',
  lane: OWNER,
};

export const READ_CARD: Task<typeof readCard> = {
  module,
  name: 'readCard',
  description: "Reading the owner's h-card",
  lane: OWNER,
};

export const READ_CLIENT: Task<typeof readClient> = {
  module,
  name: 'readClient',
  description: "Reading the app's page",
  lane: APPS,
};
