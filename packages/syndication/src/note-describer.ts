import { unescape } from 'node:querystring';
import { mediaIdsIn, mediaIdsOf, type MediaService } from '#core/media';
import {
  attachmentsOf,
  headingOf,
  leadOf,
  responseTargets,
  subjectNameOf,
  tagsOf,
  targetOf,
  titleOf,
  type Note,
  type NoteService,
} from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import type { Crosspost, CrosspostPhoto, ReferenceFinder } from '#core/publishing';
import { excerpt, oneLine, paragraphText, startOf } from '#core/rendering';
import type { SiteUrls } from '#core/site-urls';
import type { Attempt } from './account.js';
import type { PhotoLoader } from './photo-loader.js';

/** More than any service takes of a text. */
const MAX_SOURCE_LENGTH = 30_000;
const MAX_CARD_LENGTH = 300;

interface DescriberOptions {
  notes: NoteService;
  renderer: ReferenceFinder;
  media: MediaService;
  photos: PhotoLoader;
  urls: SiteUrls;
  language: () => string;
}

/** Gathers what a copy of a note is made of. */
export class NoteDescriber {
  constructor(private readonly options: DescriberOptions) {}

  async describe(note: Note): Promise<Omit<Crosspost, keyof Attempt | 'isRetry'>> {
    const { renderer, urls, language } = this.options;
    const references = await renderer.referencesOf(note);
    const attached = attachmentsOf(note, urls.home).filter(({ kind }) => kind === 'photo');
    const title = titleOf(note) ?? headingOf(note);
    const body =
      title ??
      (paragraphText(startOf(note, MAX_SOURCE_LENGTH)) || summaryOf(note) || (subjectNameOf(note) ?? ''));
    const links = [
      ...responseTargets(note).map((url) => urls.current(url)),
      ...(title ? [] : references.links),
    ];
    const isInBody = (link: string): boolean =>
      [link, unescape(link)].some((form) => body.includes(form.replace(/\/$/, '')));
    const text = [body, ...new Set(links.filter((link) => !isInBody(link)))].join('\n').trim();
    return {
      text,
      tags: tagsOf(note).map(({ name }) => name),
      language: language(),
      photos: await this.#uploadedAmong([...attached, ...references.images], note),
      article: title ? { title: excerpt(title, MAX_CARD_LENGTH), summary: summaryOf(note) } : undefined,
      inReplyTo: await this.#parentsOf(note),
    };
  }

  async #uploadedAmong(pictures: { url: string; alt: string }[], note: Note): Promise<CrosspostPhoto[]> {
    const { media, photos } = this.options;
    const known = await media.describe(mediaIdsOf(note));
    return pictures.flatMap(({ url, alt }): CrosspostPhoto[] => {
      const file = known.get(mediaIdsIn(url)[0] ?? '');
      // No service takes SVG.
      if (!file || file.type === 'image/svg+xml') return [];
      const { type, width, height } = file;
      return [{ alt, type, width, height, load: (...limits) => photos.load(file, ...limits) }];
    });
  }

  /** A reply to one of the owner's own posts goes under that post's copies. */
  async #parentsOf(note: Note): Promise<string[]> {
    const { notes, urls } = this.options;
    const parents = [];
    for (const url of urlsIn(note, 'in-reply-to')) {
      const slug = urls.slugOf(url);
      const own = slug
        ? await notes
            .as('owner')
            .find(slug)
            .catch(() => undefined)
        : undefined;
      parents.push(...(own ? urlsIn(own, 'syndication') : [url]));
    }
    return parents;
  }
}

function urlsIn({ properties }: Note, name: string): string[] {
  return valuesOf(properties, name).flatMap((value) => targetOf(value) ?? []);
}

function summaryOf(note: Note): string {
  const summary = textOf(valuesOf(note.properties, 'summary')[0]) ?? leadOf(note);
  return excerpt(oneLine(summary), MAX_CARD_LENGTH);
}
