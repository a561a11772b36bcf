import { DEFAULT_DESCRIPTION, DEFAULT_NAME, handleOf, type Settings } from '#config';
import { mediaIdsIn, mediaIdsOf, type Media, type MediaService } from '#core/media';
import type { Note, NoteService } from '#core/notes';
import { PLACEHOLDER_NAME, type Profile, type ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { ReplyContexts } from '#webmention';
import type { Assets } from './assets.js';
import { discoveryLinks } from './discovery-links.js';
import type { Views } from './host-views.js';
import { menuOf } from './menu.js';
import { DateFormats } from './parts/date-formats.js';
import type { NoteRenderer } from './rendering/note-renderer.js';
import type { Rendering } from './rendering/rendering.js';
import type { SiteInfo } from './site-context.js';
import { stringsFor } from './strings/catalogue.js';

export interface SiteInfoSources {
  settings: Settings;
  urls: SiteUrls;
  assets: Assets;
  views: Views;
  notes: NoteService;
  profile: ProfileService;
  media: MediaService;
  replyContexts: ReplyContexts;
  renderer: NoteRenderer;
}

/** What is stored, and shown on every page. */
interface Frame {
  author: Profile;
  bioHtml?: string;
  /** The author's photo, if it is one of the site's own files. */
  media: Map<string, Media>;
  pages: Note[];
}

/** Gathers what views need to know of the site, since they cannot wait for the storage themselves. */
export class SiteInfoLoader {
  #dates?: DateFormats;
  #frame?: Promise<Frame>;

  constructor(private readonly sources: SiteInfoSources) {}

  /** For a page or a feed that shows these notes. `whole` are those among them whose whole text it needs. */
  async load(shown: Note[], whole = shown): Promise<SiteInfo> {
    const { settings, urls, assets, views, replyContexts, renderer } = this.sources;
    const [frame, media, citations] = await Promise.all([
      this.#knownFrame(),
      this.sources.media.describe(shown.flatMap(mediaIdsOf)),
      replyContexts.of(shown),
    ]);
    const renderings = new Map<number, Rendering>();
    for (const note of whole) renderings.set(note.id, await renderer.render(note, media));

    const { name, description, language } = settings;
    const strings = stringsFor(language);
    const { defaults } = strings;
    if (this.#dates?.language !== language) this.#dates = new DateFormats(language);
    return {
      settings: {
        ...settings,
        name: name === DEFAULT_NAME ? defaults.name : name,
        description: description === DEFAULT_DESCRIPTION ? defaults.description : description,
      },
      urls,
      assets,
      views,
      strings,
      author: {
        ...frame.author,
        name: frame.author.name === PLACEHOLDER_NAME ? defaults.author : frame.author.name,
      },
      bioHtml: frame.bioHtml,
      handle: handleOf(settings),
      menu: menuOf(settings.menu ?? [], frame.pages, urls, strings),
      media: new Map([...frame.media, ...media]),
      renderings,
      citations,
      dates: this.#dates,
      isStatic: settings.isStatic,
      links: discoveryLinks(settings, urls),
    };
  }

  /** Call it when the profile or a page may have changed. */
  forgetFrame(): void {
    this.#frame = undefined;
  }

  async #knownFrame(): Promise<Frame> {
    try {
      this.#frame ??= this.#readFrame();
      return await this.#frame;
    } catch {
      // Error pages must render while the storage fails, too.
      this.forgetFrame();
      return { author: { name: this.sources.settings.name }, media: new Map(), pages: [] };
    }
  }

  async #readFrame(): Promise<Frame> {
    const { profile, notes, media, renderer } = this.sources;
    const author = await profile.get();
    return {
      author,
      bioHtml: author.bio && (await renderer.preview({ content: author.bio, format: 'markdown' })),
      media: await media.describe(mediaIdsIn(author.photo ?? '')),
      pages: await notes.as('visitor').pages(),
    };
  }
}
