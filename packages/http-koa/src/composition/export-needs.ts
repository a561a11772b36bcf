import { SavedSettings } from '#config';
import { MediaService } from '#core/media';
import { TagService } from '#core/notes';
import { ProfileService } from '#core/profile';
import { SiteUrls } from '#core/site-urls';
import { ResponseService } from '#core/responses';
import { BLOBS, STORAGE } from './tokens.js';

/** The parts of a site that an export reads, for the command and the admin's download alike. */
export const EXPORT_NEEDS = {
  storage: STORAGE,
  blobs: BLOBS,
  media: MediaService,
  responses: ResponseService,
  profile: ProfileService,
  savedSettings: SavedSettings,
  tags: TagService,
  urls: SiteUrls,
};
