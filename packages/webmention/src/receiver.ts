import type { Clock } from '#core/clock';
import { hasCode, invalid, quote } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import type { BlobStore } from '#core/media/blob-store';
import type { NoteReader } from '#core/notes/note-reader';
import { httpUrl } from '#core/notes/properties';
import type { Enqueue, JobQueue } from '#core/queue/job-queue';
import { checkSuccess } from '#core/queue/try-again';
import type { SiteUrls } from '#core/site-urls';
import { linksTo } from './links-to.js';
import { hostOf, type Mentions } from './mentions.js';
import { readPost } from './read-post.js';

export interface ReceiverOptions {
  /** As a visitor sees them. */
  notes: NoteReader;
  mentions: Mentions;
  blobs: BlobStore;
  /** A small WebP copy of a picture. */
  shrink: (bytes: Uint8Array) => Promise<Uint8Array>;
  queue: JobQueue;
  http: HttpClient;
  urls: SiteUrls;
  clock: Clock;
}

interface Claim {
  noteId: number;
  source: string;
  target: string;
}

const MAX_URL_LENGTH = 2000;

export class WebmentionReceiver {
  readonly #enqueue: Enqueue<Claim>;

  constructor(private readonly options: ReceiverOptions) {
    this.#enqueue = options.queue.define('verify', (claim: Claim) => this.#verify(claim));
  }

  /** Checks what can be checked at once, and resolves when the rest is queued. */
  async accept(form: URLSearchParams): Promise<void> {
    const [source, target] = [urlIn(form, 'source'), urlIn(form, 'target')];
    const noteId = await this.#noteAt(target);
    if (source.split('#')[0] === target.split('#')[0])
      throw invalid('The source and the target are the same page.');
    if (await this.options.mentions.isBlocked(source)) return;
    await this.#enqueue(`Verify a Webmention from ${source} to ${target}`, { noteId, source, target });
  }

  async #noteAt(target: string): Promise<number> {
    const { notes, urls } = this.options;
    const slug = urls.slugOf(target);
    const finding = slug
      ? notes.find(slug)
      : target.startsWith(`${urls.origin}/`)
        ? notes.findByAlias(target)
        : undefined;
    const note = await finding?.catch((error: unknown) =>
      hasCode(error, 'not_found') ? undefined : Promise.reject(error as Error),
    );
    if (!note || note.deleted) throw invalid(`The target ${quote(target)} is not a note on this site.`);
    return note.id;
  }

  async #verify({ noteId, source, target }: Claim): Promise<void> {
    const { http, mentions, clock } = this.options;
    const page = await http.request({
      url: source,
      chosenBy: 'stranger',
      headers: { accept: 'text/html, */*;q=0.5' },
    });
    const isGone = [404, 410].includes(page.status) || !(await linksTo(checkSuccess(page), target));
    // A post that has moved within its site is still one post.
    const settled =
      hostOf(page.url) === hostOf(source) && page.url !== source.split('#')[0] ? page.url : source;
    if (isGone || settled !== source) await mentions.withdraw(noteId, source);
    if (isGone) return mentions.withdraw(noteId, settled);
    if ((await mentions.isBlocked(page.url)) || (await mentions.isBlocked(source))) return;

    const post = await readPost(page, target);
    const avatar = post.author.photo && (await this.#keepAvatar(post.author.photo).catch(() => undefined));
    await mentions.save({
      noteId,
      source: settled,
      host: hostOf(page.url),
      post,
      avatar,
      receivedAt: clock(),
    });
  }

  async #keepAvatar(url: string): Promise<string> {
    const { http, blobs, shrink } = this.options;
    const { body } = checkSuccess(await http.request({ url, chosenBy: 'stranger' }));
    return (await blobs.put(await shrink(body), 'webp')).path;
  }
}

function urlIn(form: URLSearchParams, name: string): string {
  const url = httpUrl(form.get(name) ?? undefined);
  if (!url)
    throw invalid(`The ${name} must be an HTTP or HTTPS URL, not ${quote(form.get(name) ?? undefined)}.`);
  if (url.length > MAX_URL_LENGTH)
    throw invalid(`The ${name} is longer than the limit of ${MAX_URL_LENGTH} characters.`);
  return url;
}
