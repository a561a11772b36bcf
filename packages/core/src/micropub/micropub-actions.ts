import { allows, requireScope, type Grant } from '../access/grant.js';
import { hasCode, invalid, quote } from '../errors.js';
import type { NoteInput } from '../notes/note-input.js';
import type { NoteService } from '../notes/note-service.js';
import type { Note } from '../notes/note.js';
import type { SiteUrls } from '../site-urls.js';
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

  /** The URL is new after a create, and after an update that moved the post. */
  async perform(grant: Grant, request: MicropubRequest): Promise<{ url: string; isNew: boolean }> {
    if (request.action === 'create') {
      const note = await createAs(grant, this.notes, { ...toInput(request.properties), type: request.type });
      return { url: this.urls.note(note), isNew: true };
    }
    if (request.action !== 'update' || !grant.scopes.includes('draft')) requireScope(grant, request.action);
    const { id, slug } = await findByUrl(grant, this.notes, this.urls, request.url);
    const note = await (request.action === 'update'
      ? updateAs(grant, this.notes, id, (current) => toInput(applyUpdate(toProperties(current), request)))
      : this.notes[request.action === 'delete' ? 'delete' : 'restore'](id));
    return { url: this.urls.note(note), isNew: note.slug !== slug };
  }
}

/** A token that only has the `draft` scope makes drafts, whatever it asks for. */
export function createAs(grant: Grant, notes: NoteService, input: NoteInput): Promise<Note> {
  requireScope(grant, 'create', 'draft');
  const status = allows(grant, 'create') ? input.status : 'draft';
  return notes.create({ ...input, status }, { clientId: grant.clientId });
}

/** The `draft` scope lets an app go on working on its drafts, but not publish them. */
export function updateAs(
  grant: Grant,
  notes: NoteService,
  id: number,
  edit: (note: Note) => NoteInput,
  options?: { ifVersion?: number },
): Promise<Note> {
  const checkedEdit = (note: Note): NoteInput => {
    const input = edit(note);
    const staysDraft = note.status === 'draft' && input.status !== 'published';
    if (!staysDraft || !grant.scopes.includes('draft')) requireScope(grant, 'update');
    return input;
  };
  return notes.update(id, checkedEdit, options);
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
    throw hasCode(error, 'not_found') ? invalid(`There is no post at ${quote(url)}.`) : error;
  }
}
