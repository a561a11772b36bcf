import type { Clock } from '#core/clock';
import { sha256 } from '#core/crypto';
import { invalid, quote } from '#core/errors';
import { mediaIdsIn, mediaIdsOf, type BlobStore, type Media, type MediaService } from '#core/media';
import {
  attachmentsOf,
  headingOf,
  isListed,
  isOpen,
  responseTargets,
  tagsOf,
  titleOf,
  type Note,
  type NoteService,
} from '#core/notes';
import { valuesOf } from '#core/properties';
import type {
  Crosspost,
  CrosspostPhoto,
  PublishEvent,
  PublishListener,
  ReferenceFinder,
  Syndicator,
} from '#core/publishing';
import type { Enqueue, JobQueue } from '#core/queue';
import type { RecordStore } from '#core/records';
import { paragraphText, startOf } from '#core/rendering';
import type { SiteUrls } from '#core/site-urls';

/** More than any service takes of a text. */
const MAX_SOURCE_LENGTH = 30_000;

interface CrossposterOptions {
  syndicators: Syndicator[];
  notes: NoteService;
  renderer: ReferenceFinder;
  media: MediaService;
  blobs: BlobStore;
  attempts: RecordStore<{ firstTriedAt: number; permalink: string; url?: string }>;
  queue: JobQueue;
  urls: SiteUrls;
  language: string;
  clock: Clock;
}

/** Copies public posts to the services that they ask for, once each. A page is never copied. */
export class Crossposter implements PublishListener {
  readonly #enqueue: Enqueue<{ id: number; uid: string }>;

  constructor(private readonly options: CrossposterOptions) {
    this.#enqueue = options.queue.define('crosspost', {
      key: ({ id, uid }) => `${id} ${uid}`,
      run: ({ id, uid }) => this.#copy(id, uid),
    });
  }

  async onPublishEvent({ after }: PublishEvent): Promise<void> {
    if (!after || after.page) return;
    for (const uid of after.syndicateTo ?? []) {
      await this.#enqueue(`Copy post ${after.id} to ${uid}`, { id: after.id, uid });
    }
  }

  async #copy(id: number, uid: string): Promise<void> {
    const { syndicators, notes, attempts, urls, clock } = this.options;
    const syndicator = syndicators.find((known) => known.uid === uid);
    if (!syndicator) throw invalid(`${quote(uid)} is not a service that this site is set up to post to.`);
    const note = await notes.as('owner').get(id);
    if (note.page || !isListed(note) || !isOpen(note, clock()) || !note.syndicateTo?.includes(uid)) return;

    const key = sha256(`${urls.feedId(note)} ${id} ${uid}`);
    const earlier = await attempts.get(key);
    // The link back is how a retry knows an earlier copy, so it does not follow a change of slug.
    const { firstTriedAt = clock(), permalink = urls.note(note) } = earlier ?? {};
    if (!earlier) await attempts.put(key, { firstTriedAt, permalink });
    const url =
      earlier?.url ??
      (await syndicator.publish({
        ...(await this.#describe(note)),
        url: permalink,
        key,
        firstTriedAt,
        isRetry: Boolean(earlier),
      }));
    await attempts.put(key, { firstTriedAt, permalink, url });

    const record = ({ properties, syndicateTo = [] }: Note): object => ({
      properties: { ...properties, syndication: [...new Set([...valuesOf(properties, 'syndication'), url])] },
      syndicateTo: syndicateTo.filter((other) => other !== uid),
    });
    await notes.update(id, record, { quiet: true });
  }

  async #describe(note: Note): Promise<Omit<Crosspost, 'url' | 'key' | 'firstTriedAt' | 'isRetry'>> {
    const { media, renderer, urls, language } = this.options;
    const references = await renderer.referencesOf(note);
    const known = await media.describe(mediaIdsOf(note));
    const pictures = [
      ...attachmentsOf(note, urls.home).filter(({ kind }) => kind === 'photo'),
      ...references.images,
    ];
    const photos = pictures.flatMap(({ url, alt }) => {
      const file = known.get(mediaIdsIn(url)[0] ?? '');
      // No service takes SVG.
      return file && file.type !== 'image/svg+xml'
        ? {
            alt,
            width: file.width,
            height: file.height,
            load: (maxBytes: number) => this.#load(file, maxBytes),
          }
        : [];
    });
    const title = titleOf(note) ?? headingOf(note);
    const body = title ?? paragraphText(startOf(note, MAX_SOURCE_LENGTH));
    const links = [...responseTargets(note), ...(title ? [] : references.links)];
    const text = [body, ...new Set(links.filter((link) => !body.includes(link.replace(/\/$/, ''))))]
      .join('\n')
      .trim();
    return { text, tags: tagsOf(note).map(({ name }) => name), language, photos };
  }

  async #load(file: Media, maxBytes: number): ReturnType<CrosspostPhoto['load']> {
    const { blobs } = this.options;
    const copies = file.copies.toReversed().map(({ path }) => ({ path, type: 'image/webp' }));
    const originals = file.type === 'image/avif' && copies.length > 0 ? [] : [file];
    for (const { path, type } of [...originals, ...copies]) {
      if (((await blobs.get(path))?.size ?? Infinity) > maxBytes) continue;
      const chunks = [];
      for await (const chunk of await blobs.open(path)) chunks.push(chunk);
      return { type, bytes: Buffer.concat(chunks) };
    }
    return undefined;
  }
}
