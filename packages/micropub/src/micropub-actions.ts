import { requireScope, type Grant } from '#core/access';
import { hasCode, invalid, quote } from '#core/errors';
import { createAs, updateAs, type Note, type NoteService } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import { applyUpdate } from './apply-update.js';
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
      const note = await createAs(grant, this.notes, { ...toInput(request.properties), type: request.type });
      return { url: this.urls.note(note), isNew: true };
    }
    if (request.action !== 'update' || !grant.scopes.includes('draft')) requireScope(grant, request.action);
    const { id, slug } = await findByUrl(grant, this.notes, this.urls, request.url);
    let note: Note;
    if (request.action === 'update') {
      note = await updateAs(grant, this.notes, id, (current) =>
        toInput(applyUpdate(toProperties(current), request)),
      );
    } else if (request.action === 'delete') {
      note = await this.notes.delete(id);
    } else {
      note = await this.notes.restore(id);
    }
    return { url: this.urls.note(note), isNew: note.slug !== slug };
  }
}

export async function findByUrl(
  grant: Grant,
  notes: NoteService,
  urls: SiteUrls,
  url: string,
): Promise<Note> {
  const slug = urls.slugOf(url);
  if (!slug) throw invalid(`${quote(url)} is not the URL of a post on ${urls.home}.`);
  try {
    return await notes.as(grant).find(slug);
  } catch (error) {
    if (hasCode(error, 'gone')) throw invalid(`The post at ${quote(url)} is deleted. Undelete it first.`);
    throw hasCode(error, 'not_found') ? invalid(`There is no post at ${quote(url)}.`) : error;
  }
}
