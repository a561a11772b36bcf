import type { SavedSettings } from '#config';
import type { Clock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import type { MediaService } from '#core/media';
import type { NoteService, TagService } from '#core/notes';
import type { ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { Storage } from '#core/storage';
import type { ResponseService } from '#core/responses';

/** The parts of the site that an import writes to. */
export interface ImportTarget {
  notes: NoteService;
  storage: Storage;
  media: MediaService;
  responses: ResponseService;
  profile: ProfileService;
  savedSettings: SavedSettings;
  tags: TagService;
  urls: SiteUrls;
  http: HttpClient;
  settings: { timeZone: string; dataPath: string };
  clock: Clock;
}
