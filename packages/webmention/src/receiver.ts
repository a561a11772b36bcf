import type { Clock } from '#core/clock';
import { invalid, quote } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { findByUrl, isOpen, type NoteService } from '#core/notes';
import { httpUrl } from '#core/properties';
import { checkSuccess, type Enqueue, type JobQueue } from '#core/queue';
import { hostOf, isSamePage, OWNER_ID, siteOf, type Avatars, type ResponseService } from '#core/responses';
import type { SiteUrls } from '#core/site-urls';
import { toFetchedPage } from '#outbound';
import type { WorkerPool } from '#workers';
import { withAuthor } from './find-author.js';
import { READ_SOURCE, READ_SOURCE_AUTHOR } from './page-tasks.js';

interface ReceiverOptions {
  notes: NoteService;
  responses: ResponseService;
  avatars: Avatars;
  queue: JobQueue;
  http: HttpClient;
  workers: WorkerPool;
  urls: SiteUrls;
  clock: Clock;
}

interface UnverifiedMention {
  noteId: number;
  source: string;
  target: string;
}

const MAX_URL_LENGTH = 2000;

/** Receives Webmentions. It checks a request at once, and fetches and verifies its source from the queue. */
export class WebmentionReceiver {
  readonly #enqueue: Enqueue<UnverifiedMention>;

  constructor(private readonly options: ReceiverOptions) {
    this.#enqueue = options.queue.define('verify', {
      key: ({ source, target }) => `${source} ${target}`,
      run: (claim) => this.#verify(claim),
      strangers: { what: 'unverified Webmentions', siteOf: ({ source }) => siteOf(hostOf(source)) },
    });
  }

  /** Checks what can be checked at once, and resolves when the rest is queued. */
  async accept(form: URLSearchParams): Promise<void> {
    const source = urlIn(form, 'source');
    const target = urlIn(form, 'target');
    if (source.split('#')[0] === target.split('#')[0]) {
      throw invalid('The source and the target are the same page.');
    }
    const { responses } = this.options;
    const { noteId, isThere } = await this.#recipientAt(target, source);
    // A reply that is taken back while its note is hidden must not return with the note.
    const isWanted =
      noteId !== undefined &&
      (isThere ? !(await responses.isBlocked(source)) : await responses.has(noteId, source));
    if (isWanted) {
      await responses.checkRoom(noteId, source);
      await this.#enqueue(`Verify a Webmention from ${source} to ${target}`, { noteId, source, target });
    }
    if (!isThere) throw invalid(`The target ${quote(target)} is not a post on this site.`);
  }

  /** The note at an address, or the owner for the home page, and whether the public can see it. */
  async #recipientAt(target: string, source: string): Promise<{ noteId?: number; isThere: boolean }> {
    const { notes, urls, clock } = this.options;
    const url = urls.current(target);
    const note = await findByUrl(notes.as('owner'), urls, url);
    if (note) return { noteId: note.id, isThere: isOpen(note, clock()) };
    const isHome = isSamePage(url.replace(/\?.*/s, ''), urls.home);
    // Every page of the site links to its home page.
    return isHome && urls.pathOf(source) === undefined
      ? { noteId: OWNER_ID, isThere: true }
      : { isThere: false };
  }

  async #verify({ noteId, source, target }: UnverifiedMention): Promise<void> {
    const { http, workers, responses, avatars, clock } = this.options;
    const page = await http.request({
      url: source,
      chosenBy: 'stranger',
      headers: { accept: 'text/html, */*;q=0.5' },
    });
    const found = [404, 410].includes(page.status)
      ? undefined
      : await workers.run(READ_SOURCE, toFetchedPage(checkSuccess(page)), source, target);
    // A post that has moved within its site is still one post.
    const finalSource =
      hostOf(page.url) === hostOf(source) && page.url !== source.split('#')[0] ? page.url : source;
    if (!found || finalSource !== source) await responses.withdraw(noteId, source);
    if (!found) return responses.withdraw(noteId, finalSource);
    if ((await responses.isBlocked(page.url)) || (await responses.isBlocked(source))) return;

    const post = await withAuthor(found, this.options, READ_SOURCE_AUTHOR);
    const avatar = await avatars.keep(post.author.photo);
    await responses.save({
      noteId,
      source: finalSource,
      host: hostOf(page.url),
      post,
      avatar,
      receivedAt: clock(),
    });
  }
}

function urlIn(form: URLSearchParams, name: string): string {
  const url = httpUrl(form.get(name) ?? undefined);
  if (!url) {
    throw invalid(`The ${name} must be an HTTP or HTTPS URL, not ${quote(form.get(name) ?? undefined)}.`);
  }
  if (url.length > MAX_URL_LENGTH) {
    throw invalid(`The ${name} is longer than the limit of ${MAX_URL_LENGTH} characters.`);
  }
  return url;
}
