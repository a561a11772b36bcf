import { allows, requireScope, SCOPES, type Grant } from '#core/access/grant';
import { hasCode, invalid, StarPunkError } from '#core/errors';
import { createAs, updateAs } from '#core/micropub/micropub-actions';
import { count, parameter } from '#core/micropub/micropub-queries';
import { nestFields } from '#core/micropub/parse-fields';
import { STATUSES, titleOf, type Note } from '#core/notes/note';
import { oneOf, type NoteInput } from '#core/notes/note-input';
import { tagsOf } from '#core/notes/tags';
import { renderContent } from '#core/rendering/render-content';
import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import type { z } from 'zod';
import { escapeHtml } from '#core/rendering/to-html';
import { highlight } from '#core/search/highlight';
import { searchableText } from '#core/search/searchable-text';
import { reportError } from '../http/errors.js';
import { isJson, queryOf, readJson } from '../http/read-body.js';
import { allowAnyOrigin } from '../http/security.js';
import type { Services } from '../services.js';
import type { NoteJson } from './schemas.js';

const OWNER: Grant = { scopes: [...SCOPES] };

export function restRoutes(router: Router, { notes, bearer, browser, urls, log }: Services): void {
  async function askerOf(ctx: RouterContext): Promise<Grant | undefined> {
    ctx.set('Cache-Control', 'private, no-cache');
    const grant = await bearer.fromHeader(ctx);
    if (grant || !(await browser.isOwner(ctx))) return grant;
    // No form token is needed: no other site can send JSON, PUT or DELETE with the cookie.
    if (ctx.method !== 'GET') browser.refuseCrossSite(ctx);
    return OWNER;
  }

  const writerOf = async (ctx: RouterContext): Promise<Grant> =>
    (await askerOf(ctx)) ?? bearer.require(ctx, undefined, []);

  async function noteOf({ params: { note: name = '' } }: RouterContext, grant?: Grant): Promise<Note> {
    const reader = notes.as(grant ?? 'visitor');
    const note = await (/^\d+$/.test(name) ? reader.get(Number(name)) : reader.find(name));
    if (note.deleted) throw new StarPunkError('gone', 'This note has been deleted.');
    return note;
  }

  function toJson(note: Note, grant?: Grant): z.infer<typeof NoteJson> {
    const { id, slug, content, format, visibility } = note;
    const url = urls.note(note);
    return {
      ...{
        id,
        slug,
        url,
        title: titleOf(note) ?? null,
        content,
        format,
        html: renderContent(note, url),
        visibility,
      },
      tags: tagsOf(note).map(({ name }) => name),
      published: note.status === 'published',
      published_at: note.published,
      updated_at: note.updated ?? null,
      // They can hold what no page shows. The reader has taken out a place that is hidden from this token.
      properties: grant && SCOPES.some((scope) => allows(grant, scope)) ? note.properties : undefined,
    };
  }

  function send(ctx: RouterContext, note: Note, grant?: Grant): void {
    ctx.etag = `${note.id}.${note.version}`;
    ctx.body = toJson(note, grant);
  }

  /** A conflict here means a stale If-Match. */
  async function preconditions(ctx: RouterContext, next: () => Promise<unknown>): Promise<void> {
    await next().catch((error: unknown) => {
      if (!hasCode(error, 'conflict')) throw error;
      ctx.body = { error: 'precondition_failed', error_description: reportError(ctx, error, log).message };
      ctx.status = 412;
    });
  }

  router.options(['/api/notes', '/api/notes/:note'], allowAnyOrigin);

  router.get('/api/openapi.json', allowAnyOrigin, async (ctx) => {
    ctx.body = (await import('./openapi.js')).openApiDocument(urls);
  });

  router.get('/api/notes', allowAnyOrigin, async (ctx) => {
    const [grant, query] = [await askerOf(ctx), nestFields([...queryOf(ctx)])];
    const status = parameter(query, 'status');
    const page = await notes.as(grant ?? 'visitor').list({
      limit: Math.min(count(query, 'limit') ?? 20, 100),
      before: parameter(query, 'before'),
      search: parameter(query, 'q'),
      tag: parameter(query, 'tag'),
      status: status ? oneOf(STATUSES, status, 'status') : undefined,
    });
    const next =
      page.older && urls.to('/api/notes', { ...Object.fromEntries(queryOf(ctx)), before: page.older });
    const q = parameter(query, 'q');
    ctx.body = {
      notes: page.notes.map((note) => ({ ...toJson(note, grant), excerpt: q && markedExcerpt(note, q) })),
      next: next ?? null,
    };
  });

  router.post('/api/notes', allowAnyOrigin, async (ctx) => {
    const grant = await writerOf(ctx);
    const note = await createAs(grant, notes, await inputOf(ctx));
    ctx.status = 201;
    ctx.set('Location', urls.to(`/api/notes/${note.slug}`));
    send(ctx, note, grant);
  });

  router.get('/api/notes/:note', allowAnyOrigin, async (ctx) => {
    const grant = await askerOf(ctx);
    send(ctx, await noteOf(ctx, grant), grant);
  });

  router.put('/api/notes/:note', allowAnyOrigin, preconditions, async (ctx) => {
    const grant = await writerOf(ctx);
    const [note, input] = [await noteOf(ctx, grant), await inputOf(ctx)];
    send(
      ctx,
      await updateAs(grant, notes, note.id, () => input, { ifVersion: matchedVersion(ctx, note) }),
      grant,
    );
  });

  router.delete('/api/notes/:note', allowAnyOrigin, preconditions, async (ctx) => {
    const grant = await writerOf(ctx);
    requireScope(grant, 'delete');
    const note = await noteOf(ctx, grant);
    await notes.delete(note.id, { ifVersion: matchedVersion(ctx, note) });
    ctx.status = 204;
  });
}

function markedExcerpt(note: Note, query: string): string {
  return highlight(searchableText(note), query)
    .map(({ text, isMatch }) => (isMatch ? `<mark>${escapeHtml(text)}</mark>` : escapeHtml(text)))
    .join('');
}

async function inputOf(ctx: RouterContext): Promise<NoteInput> {
  if (!isJson(ctx)) throw invalid('Send a body with Content-Type: application/json.');
  return (await import('./schemas.js')).readNoteBody(await readJson(ctx));
}

/** The version that If-Match asks for; 0, which no note has, if it names another. */
function matchedVersion(ctx: RouterContext, { id, version }: Note): number | undefined {
  const header = ctx.get('If-Match');
  if (!header || header === '*') return undefined;
  // Weak too: a compressing proxy turns our ETags into weak ones.
  return header.includes(`"${id}.${version}"`) ? version : 0;
}
