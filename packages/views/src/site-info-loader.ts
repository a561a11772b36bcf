import type { Settings } from '#config';
import { mediaIdsIn, mediaIdsOf, type MediaService } from '#core/media';
import type { Note } from '#core/notes';
import type { Profile, ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { ReplyContexts } from '#webmention';
import type { Assets } from './assets.js';
import { discoveryLinks } from './discovery-links.js';
import type { Views } from './host-views.js';
import { DateFormats } from './parts/date-formats.js';
import type { SiteInfo } from './site-context.js';

export interface SiteInfoSources {
  settings: Settings;
  urls: SiteUrls;
  assets: Assets;
  views: Views;
  profile: ProfileService;
  media: MediaService;
  replyContexts: ReplyContexts;
}

/** Gathers what views need to know of the site, since they cannot wait for the storage themselves. */
export class SiteInfoLoader {
  readonly #dates: DateFormats;

  constructor(private readonly sources: SiteInfoSources) {
    this.#dates = new DateFormats(sources.settings.language);
  }

  /** For a page or a feed that shows these notes. */
  async load(shown: Note[]): Promise<SiteInfo> {
    const { settings, urls, assets, views, profile, media, replyContexts } = this.sources;
    // Error pages must render while the storage fails, too.
    const author: Profile = await profile.get().catch(() => ({ name: settings.name }));
    return {
      settings,
      urls,
      assets,
      views,
      author,
      media: await media.describe([...shown.flatMap(mediaIdsOf), ...mediaIdsIn(author.photo ?? '')]),
      citations: await replyContexts.of(shown),
      dates: this.#dates,
      isStatic: settings.isStatic,
      links: discoveryLinks(settings, urls),
    };
  }
}
