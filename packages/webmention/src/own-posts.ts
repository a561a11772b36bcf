import type { Clock } from '#core/clock';
import { findByUrl, headingOf, isPublic, leadOf, type Note, type NoteService } from '#core/notes';
import type { ProfileService } from '#core/profile';
import { excerpt } from '#core/rendering';
import { replyPost, type Post, type ReceivedResponse, type ResponseReferences } from '#core/responses';
import type { SiteUrls } from '#core/site-urls';
import { MAX_EXCERPT_LENGTH, type Citation } from './citation.js';

interface OwnPostsParts {
  notes: NoteService;
  urls: SiteUrls;
  profile: ProfileService;
  htmlOf: (note: Note) => Promise<string>;
  /** The addresses of the posts' copies on other services, also of those that have been removed. */
  copyUrls: () => Promise<Set<string>>;
  clock: Clock;
}

/**
 * Shows the site's own posts where another site's would be a stored copy: above a reply to them, and under a post that
 * they respond to. Their words are read from the note each time, and only while it is public and listed.
 */
export class OwnPosts implements ResponseReferences {
  constructor(private readonly parts: OwnPostsParts) {}

  /** Whether a page is this site's. Any such page may show a post, and so none is ever copied. */
  isOwn(url: string): boolean {
    return this.parts.urls.pathOf(url) !== undefined;
  }

  copyUrls(): Promise<Set<string>> {
    return this.parts.copyUrls();
  }

  /** Whether a page is this site's, or the copy of one of its posts. */
  async showsOwnWords(url: string): Promise<boolean> {
    return this.isOwn(url) || (await this.copyUrls()).has(url);
  }

  async citationOf(url: string): Promise<Citation | undefined> {
    const { urls, profile } = this.parts;
    const note = await this.#publicAt(url);
    if (!note) return undefined;
    const author = { name: (await profile.get()).name, url: urls.home };
    const opening = excerpt(leadOf(note), MAX_EXCERPT_LENGTH) || undefined;
    const title = headingOf(note);
    return title || opening ? { url: urls.current(url), title, excerpt: opening, author } : undefined;
  }

  async withoutOwnWords<T extends Pick<ReceivedResponse, 'source' | 'post'>>(response: T): Promise<T> {
    if (!(await this.#isOwnPost(response))) return response;
    const { type, url, author, rsvp } = response.post;
    return { ...response, post: { type, url, author, rsvp } };
  }

  async withOwnWords(response: ReceivedResponse): Promise<ReceivedResponse | undefined> {
    if (!(await this.#isOwnPost(response))) return response;
    const note = await this.#publicAt(response.source);
    return note && { ...response, post: { ...response.post, ...(await this.#wordsOf(note)) } };
  }

  /** An imported comment has the address of its post, but with a fragment. */
  async #isOwnPost({ source }: Pick<ReceivedResponse, 'source'>): Promise<boolean> {
    const { notes, urls } = this.parts;
    if (source.includes('#') || !this.isOwn(source)) return false;
    return Boolean(urls.slugOf(source) ?? (await findByUrl(notes.as('owner'), urls, source)));
  }

  async #wordsOf(note: Note): Promise<Omit<Post, 'type' | 'author'>> {
    const { urls, htmlOf } = this.parts;
    const url = urls.note(note);
    const reply = {
      author: { handle: '', url },
      url,
      html: await htmlOf(note),
      title: headingOf(note),
      files: [],
    };
    const { title, text, body } = replyPost(reply);
    return { url, title, text, body, published: note.published };
  }

  async #publicAt(url: string): Promise<Note | undefined> {
    const { notes, urls, clock } = this.parts;
    const note = await findByUrl(notes.as('visitor'), urls, url);
    return note && isPublic(note, clock()) ? note : undefined;
  }
}
