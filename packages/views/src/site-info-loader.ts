import type { Settings } from '#config';
import { mediaIdsIn, mediaIdsOf, type Media, type MediaService } from '#core/media';
import type { Note } from '#core/notes';
import type { Profile, ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { ReplyContexts } from '#webmention';
import type { Assets } from './assets.js';
import { discoveryLinks } from './discovery-links.js';
import type { Views } from './host-views.js';
import { DateFormats } from './parts/date-formats.js';
import type { NoteRenderer } from './rendering/note-renderer.js';
import type { Rendering } from './rendering/rendering.js';
import type { SiteInfo } from './site-context.js';

export interface SiteInfoSources {
  settings: Settings;
  urls: SiteUrls;
  assets: Assets;
  views: Views;
  profile: ProfileService;
  media: MediaService;
  replyContexts: ReplyContexts;
  renderer: NoteRenderer;
}

interface Author {
  profile: Profile;
  /** The photo, if it is one of the site's own files. */
  media: Map<string, Media>;
}

/** Gathers what views need to know of the site, since they cannot wait for the storage themselves. */
export class SiteInfoLoader {
  readonly #dates: DateFormats;
  #author?: Promise<Author>;

  constructor(private readonly sources: SiteInfoSources) {
    this.#dates = new DateFormats(sources.settings.language);
  }

  /** For a page or a feed that shows these notes. `whole` are those among them whose whole text it needs. */
  async load(shown: Note[], whole = shown): Promise<SiteInfo> {
    const { settings, urls, assets, views, replyContexts, renderer } = this.sources;
    const [author, media, citations] = await Promise.all([
      this.#knownAuthor(),
      this.sources.media.describe(shown.flatMap(mediaIdsOf)),
      replyContexts.of(shown),
    ]);
    const renderings = new Map<number, Rendering>();
    for (const note of whole) renderings.set(note.id, await renderer.render(note, media));
    return {
      settings,
      urls,
      assets,
      views,
      author: author.profile,
      media: new Map([...author.media, ...media]),
      renderings,
      citations,
      dates: this.#dates,
      isStatic: settings.isStatic,
      links: discoveryLinks(settings, urls),
    };
  }

  /** Call it when the profile may have changed. */
  forgetAuthor(): void {
    this.#author = undefined;
  }

  async #knownAuthor(): Promise<Author> {
    try {
      this.#author ??= this.#readAuthor();
      return await this.#author;
    } catch {
      // Error pages must render while the storage fails, too.
      this.forgetAuthor();
      return { profile: { name: this.sources.settings.name }, media: new Map() };
    }
  }

  async #readAuthor(): Promise<Author> {
    const profile = await this.sources.profile.get();
    return { profile, media: await this.sources.media.describe(mediaIdsIn(profile.photo ?? '')) };
  }
}
