import type { Settings } from '#config';
import { sha256 } from '#core/crypto';
import { hasCode } from '#core/errors';
import { MiB } from '#core/limits';
import type { Log } from '#core/log';
import { mediaIdsIn, type Media, type MediaService } from '#core/media';
import { headingOf, isListed, titleLineOf, withSearchTerms, type Note, type NoteChange } from '#core/notes';
import { effortOf, markupOf, MAX_EFFORT_AT_ONCE, type Content, type References } from '#core/rendering';
import type { SiteUrls } from '#core/site-urls';
import type { WorkerPool } from '#workers';
import { LRUCache } from 'lru-cache';
import { imageAttributesOf } from './images.js';
import { pack, unpack, type PackedRendering } from './packing.js';
import type { RenderingFiles } from './rendering-files.js';
import { parseRequest, renderingOf, type Rendering, type RenderRequest } from './rendering.js';
import { ARTICLE_LANE, LONG_NOTE_LANE, renderTask } from './tasks.js';

/** Lists show longer notes as their opening, which keeps the home page light. */
const MAX_LISTED_LENGTH = 2500;
/** Up to this effort, rendering takes a few milliseconds. */
const SHORT = 6000;
/** Signs of code or of a formula, whose libraries only workers load. A formula ends in a dollar sign. */
const NEEDS_WORKER = /```|~~~|language-|\S\$|\bclass\s*=[^<>]{0,200}math/i;
const LOCAL_ADDRESS = /^https?:\/\/(localhost|127\.[\d.]+|\[::1\])[:/]/;

export interface NoteRendererOptions {
  workers: WorkerPool;
  files: RenderingFiles;
  media: MediaService;
  urls: SiteUrls;
  settings: Pick<Settings, 'language' | 'serverUrl'>;
  log: Log;
}

export function isListedWhole({ content }: Note): boolean {
  return content.length <= MAX_LISTED_LENGTH;
}

/** Renders each version of a note once, and keeps the result. All but short notes are rendered in a worker. */
export class NoteRenderer {
  readonly #cache = new LRUCache<string, Rendering | PackedRendering>({
    maxSize: 10 * MiB,
    sizeCalculation: sizeOf,
  });
  readonly #underWay = new Map<string, Promise<PackedRendering>>();

  constructor(private readonly options: NoteRendererOptions) {}

  /** `media` are the note's files, if they have been loaded already. */
  async render(note: Note, media?: Map<string, Media>): Promise<Rendering> {
    const result = await this.#resultFor(note, media);
    return 'bytes' in result ? unpack(result) : result;
  }

  /** What a note's text links to and shows. Most short notes need no rendering for that. */
  async referencesOf(note: Note): Promise<References> {
    const mayHaveSome = /:\/\/|\/notes?\/|!\[|<img/i.test(note.content);
    return mayHaveSome ? this.render(note) : { links: [], images: [] };
  }

  /** Renders a listed note ahead if that takes a worker, so that its first reader does not wait for one. */
  async onNoteChange({ before, after }: NoteChange): Promise<void> {
    if (after && isListed(after) && !isQuick(after)) await this.#resultFor(after);
    if (before && !after) await this.options.files.remove(before.id);
  }

  /** Runs a store's `save`. A long note is first rendered, and cut into search terms, in a worker. */
  async prepareAndSave(note: Note, save: () => Promise<Note>): Promise<Note> {
    if (effortOf(note.content) + JSON.stringify(note.properties).length <= MAX_EFFORT_AT_ONCE) return save();
    const { workers, log } = this.options;
    const terms = await this.#resultFor(note)
      .then((result) =>
        workers.run(
          renderTask('findSearchTerms', LONG_NOTE_LANE),
          note,
          'bytes' in result ? result : pack(result),
        ),
      )
      .catch((err: unknown) => log.warn({ err }, 'A long note is indexed without a worker'));
    return terms ? withSearchTerms(note, terms, save) : save();
  }

  /** HTML for the editor's preview, which is not kept. */
  async preview(content: Content): Promise<string> {
    const request = {
      ...content,
      url: this.options.urls.note({ slug: 'preview' }),
      language: this.options.settings.language,
      move: this.#moveFor(),
      hasTitleLine: false,
      images: await this.#imagesOf(content),
      inList: { idPrefix: 'preview-', topHeading: 2 },
    };
    const rendering = isQuick(content)
      ? renderHere(request)
      : await unpack(await this.#renderInWorker(request));
    return rendering.listed ?? '';
  }

  async #resultFor(note: Note, media?: Map<string, Media>): Promise<Rendering | PackedRendering> {
    const { content, format, lineBreaks } = markupOf(note);
    const settings = {
      format,
      lineBreaks,
      url: this.options.urls.note(note),
      language: this.options.settings.language,
      move: this.#moveFor(note),
      hasTitleLine: titleLineOf(note) !== undefined,
      images: await this.#imagesOf(note, media),
      inList: isListedWhole(note)
        ? { idPrefix: `note-${note.id}-`, topHeading: headingOf(note) ? 3 : 2 }
        : undefined,
    };
    const key = sha256((content === note.content ? note.contentHash : content) + JSON.stringify(settings));
    const known = this.#cache.get(key) ?? this.#underWay.get(key);
    if (known) return known;

    const request = { ...settings, content };
    const result = isQuick(note)
      ? renderHere(request)
      : await this.#shared(key, this.#readOrRender(note.id, key, request));
    this.#cache.set(key, result);
    return result;
  }

  /** In a static copy, links lead to the server as they always do, since the copy lacks unlisted posts. */
  #moveFor(note?: Note): RenderRequest['move'] {
    const { urls, settings } = this.options;
    // In a later note, the address of a trial means the reader's own machine.
    const madeAt = note && urls.homeOf(note.id);
    const formerHomes = urls.past.formerHomes.filter((home) => home === madeAt || !LOCAL_ADDRESS.test(home));
    return formerHomes.length > 0 ? { home: settings.serverUrl ?? urls.home, formerHomes } : undefined;
  }

  /** Lets others who ask meanwhile wait for the same work. */
  #shared(key: string, work: Promise<PackedRendering>): Promise<PackedRendering> {
    this.#underWay.set(key, work);
    return work.finally(() => this.#underWay.delete(key));
  }

  async #readOrRender(noteId: number, key: string, request: RenderRequest): Promise<PackedRendering> {
    const { files, log } = this.options;
    const kept = await files.read(noteId, key);
    if (kept) return kept;
    try {
      const packed = await this.#renderInWorker(request);
      await files.write(noteId, key, packed);
      return packed;
    } catch (err) {
      if (effortOf(request.content) > MAX_EFFORT_AT_ONCE) throw err;
      log.warn(
        { err, url: request.url },
        'A note is rendered without a worker, and its code and formulas are shown as plain text',
      );
      return pack(renderHere(request));
    }
  }

  async #renderInWorker(request: RenderRequest): Promise<PackedRendering> {
    const { workers, log } = this.options;
    const lane = effortOf(request.content) > MAX_EFFORT_AT_ONCE ? LONG_NOTE_LANE : ARTICLE_LANE;
    const packed = await workers.run(renderTask('render', lane), request).catch((err: unknown) => {
      if (!hasCode(err, 'too_large')) throw err;
      log.warn({ err, url: request.url }, 'A note is shown as plain text');
      return workers.run(renderTask('renderAsText', lane), request);
    });
    // A copy, since the bytes arrive as a slice of a larger buffer, which they would keep alive.
    return { ...packed, bytes: new Uint8Array(packed.bytes) };
  }

  async #imagesOf({ content }: Content, loaded?: Map<string, Media>): Promise<RenderRequest['images']> {
    const ids = mediaIdsIn(content);
    const media = loaded ?? (await this.options.media.describe(ids));
    const files = ids.flatMap((id) => media.get(id) ?? []);
    return Object.fromEntries(files.map((file) => [file.id, imageAttributesOf(file, this.options.urls)]));
  }
}

function isQuick(note: Content): boolean {
  const { content } = markupOf(note);
  return effortOf(content) <= SHORT && !NEEDS_WORKER.test(content);
}

function renderHere(request: RenderRequest): Rendering {
  const rendering = renderingOf(parseRequest(request), request, () => undefined);
  // Strings that were built piece by piece take several times the memory of their copies.
  const copy = structuredClone(rendering);
  // Most short notes look the same everywhere, and can keep one string.
  if (copy.listed === copy.page) copy.listed = copy.page;
  if (copy.feed === copy.page) copy.feed = copy.page;
  return copy;
}

function sizeOf(result: Rendering | PackedRendering): number {
  const overhead = 400;
  if ('bytes' in result) return result.bytes.length + overhead;
  const { page, listed = '', feed, text } = result;
  return [...new Set([page, listed, feed, text])].reduce((sum, form) => sum + form.length, overhead);
}
