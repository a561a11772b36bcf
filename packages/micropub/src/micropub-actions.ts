import { requireScope, type Grant } from '#core/access';
import { hasCode, invalid, quote } from '#core/errors';
import { createAs, pageSlugIn, updateAs, type Note, type NoteService } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import { applyUpdate } from './apply-update.js';
import { checkMedia } from './check-media.js';
import type { MicropubRequest } from './parse-request.js';
import { toInput } from './to-input.js';
import { toProperties } from './to-source.js';

/** Micropub's writes: which token may do what, and what it does to a note. */
export class MicropubActions {
  constructor(
    private readonly notes: NoteService,
    private readonly urls: SiteUrls,
  ) {}

  /**
   * Carries out a request, and resolves with the post's URL. That is new after a create, and after an update that
   * moved the post.
   */
  async perform(grant: Grant, request: MicropubRequest): Promise<{ url: string; isNew: boolean }> {
    if (request.action === 'create') {
      checkMedia(request.properties);
      const note = await createAs(grant, this.notes, { ...toInput(request.properties), type: request.type });
      return { url: this.urls.note(note), isNew: true };
    }
    if (request.action !== 'update' || !grant.scopes.includes('draft')) requireScope(grant, request.action);
    const found = await findByUrl(grant, this.notes, this.urls, request.url);
    const { id } = found;
    let note: Note;
    if (request.action === 'update') {
      checkMedia(request.replace);
      checkMedia(request.add);
      note = await updateAs(grant, this.notes, id, (current) =>
        toInput(applyUpdate(toProperties(current), request)),
      );
    } else if (request.action === 'delete') {
      note = await this.notes.delete(id);
    } else {
      note = await this.notes.restore(id);
    }
    const url = this.urls.note(note);
    return { url, isNew: url !== this.urls.note(found) };
  }
}

export async function findByUrl(
  grant: Grant,
  notes: NoteService,
  urls: SiteUrls,
  url: string,
): Promise<Note> {
  const pageSlug = pageSlugIn(urls.pathOf(url) ?? '');
  const slug = pageSlug ?? urls.slugOf(url);
  if (!slug) throw invalid(`${quote(url)} is not the URL of a post on ${urls.home}.`);
  try {
    const reader = notes.as(grant);
    return await (pageSlug ? reader.findPage(slug) : reader.find(slug));
  } catch (error) {
    if (hasCode(error, 'gone')) throw invalid(`The post at ${quote(url)} is deleted. Undelete it first.`);
    throw hasCode(error, 'not_found') ? invalid(`There is no post at ${quote(url)}.`) : error;
  }
}
