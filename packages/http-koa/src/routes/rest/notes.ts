import { allows, requireScope, SCOPES, type Grant } from '#core/access';
import { hasCode, invalid } from '#core/errors';
import {
  createAs,
  NoteService,
  oneOf,
  searchableText,
  STATUSES,
  tagsOf,
  titleOf,
  updateAs,
  type Note,
  type NoteInput,
} from '#core/notes';
import { escapeHtml } from '#core/rendering';
import { highlight } from '#core/search';
import { SiteUrls } from '#core/site-urls';
import { BearerAuth, countParameter, isJson, nestFields, parameter, readJson } from '#http';
import { NoteRenderer } from '#views';
import type { RouterContext } from '@koa/router';
import type { z } from 'zod';
import { SessionAuth } from '../../auth/session-auth.js';
import { LOG } from '../../composition/tokens.js';
import { bodyOfContext, parameterOf, queryOf, senderOf } from '../../context/request.js';
import { reportError } from '../../context/response.js';
import { allowAnyOrigin } from '../../middleware/security.js';
import { defineRoutes } from '../define-routes.js';
import type { NoteJson } from './schemas.js';

const KINDS = ['posts', 'pages', 'all'] as const;
const OWNER: Grant = { scopes: [...SCOPES] };

export const restRoutes = defineRoutes(
  {
    notes: NoteService,
    renderer: NoteRenderer,
    bearer: BearerAuth,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    log: LOG,
  },
  (router, { notes, renderer, bearer, sessionAuth, urls, log }) => {
    /** The grant of the request's token, or every scope for the signed-in owner. Undefined for a visitor. */
    async function grantOf(ctx: RouterContext): Promise<Grant | undefined> {
      ctx.set('Cache-Control', 'private, no-cache');
      const grant = await bearer.fromHeader(senderOf(ctx));
      if (grant || !(await sessionAuth.isOwner(ctx))) return grant;
      // No form token is needed: no other site can send JSON, PUT or DELETE with the cookie.
      if (ctx.method !== 'GET') sessionAuth.refuseCrossSite(ctx);
      return OWNER;
    }

    const requireGrant = async (ctx: RouterContext): Promise<Grant> =>
      (await grantOf(ctx)) ?? bearer.require(senderOf(ctx), undefined, []);

    function noteOf(ctx: RouterContext, grant?: Grant): Promise<Note> {
      const name = parameterOf(ctx, 'note');
      return notes.as(grant ?? 'visitor').open(/^\d+$/.test(name) ? Number(name) : name);
    }

    /** `query` is the search that found the note. */
    async function toJson(note: Note, grant?: Grant, query?: string): Promise<z.infer<typeof NoteJson>> {
      const { titleLine, feed, text } = await renderer.render(note);
      const { id, slug, content, format, visibility } = note;
      const url = urls.note(note);
      return {
        id,
        slug,
        url,
        title: titleOf(note) ?? null,
        content,
        format,
        line_breaks: note.lineBreaks !== false,
        html: titleLine + feed,
        excerpt: query && markedExcerpt(searchableText(note, text), query),
        visibility,
        tags: tagsOf(note).map(({ name }) => name),
        page: note.page === true,
        pinned: note.pinned === true,
        published: note.status === 'published',
        published_at: note.published,
        updated_at: note.updated ?? null,
        // They can hold what no page shows. The reader has taken out a place that is hidden from this token.
        properties: grant && SCOPES.some((scope) => allows(grant, scope)) ? note.properties : undefined,
      };
    }

    async function send(ctx: RouterContext, note: Note, grant?: Grant): Promise<void> {
      ctx.etag = `${note.id}.${note.version}`;
      ctx.body = await toJson(note, grant);
    }

    /** Middleware that answers a conflict with 412, since here it means a stale If-Match. */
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
      const grant = await grantOf(ctx);
      const query = nestFields([...queryOf(ctx)]);
      const status = parameter(query, 'status');
      const kind = parameter(query, 'kind');
      const page = await notes.as(grant ?? 'visitor').list({
        limit: Math.min(countParameter(query, 'limit') ?? 20, 100),
        before: parameter(query, 'before'),
        search: parameter(query, 'q'),
        tag: parameter(query, 'tag'),
        kind: kind ? oneOf(KINDS, kind, 'kind') : undefined,
        status: status ? oneOf(STATUSES, status, 'status') : undefined,
      });
      const next =
        page.older && urls.to('/api/notes', { ...Object.fromEntries(queryOf(ctx)), before: page.older });
      const q = parameter(query, 'q');
      ctx.body = {
        notes: await Promise.all(page.notes.map((note) => toJson(note, grant, q))),
        next: next ?? null,
      };
    });

    router.post('/api/notes', allowAnyOrigin, async (ctx) => {
      const grant = await requireGrant(ctx);
      const note = await createAs(grant, notes, await inputOf(ctx));
      ctx.status = 201;
      ctx.set('Location', urls.to(`/api/notes/${encodeURIComponent(note.slug)}`));
      await send(ctx, note, grant);
    });

    router.get('/api/notes/:note', allowAnyOrigin, async (ctx) => {
      const grant = await grantOf(ctx);
      await send(ctx, await noteOf(ctx, grant), grant);
    });

    router.put('/api/notes/:note', allowAnyOrigin, preconditions, async (ctx) => {
      const grant = await requireGrant(ctx);
      const note = await noteOf(ctx, grant);
      const input = await inputOf(ctx);
      const updated = await updateAs(grant, notes, note.id, () => input, {
        ifVersion: matchedVersion(ctx, note),
      });
      await send(ctx, updated, grant);
    });

    router.delete('/api/notes/:note', allowAnyOrigin, preconditions, async (ctx) => {
      const grant = await requireGrant(ctx);
      requireScope(grant, 'delete');
      const note = await noteOf(ctx, grant);
      await notes.delete(note.id, { ifVersion: matchedVersion(ctx, note) });
      ctx.status = 204;
    });
  },
);

function markedExcerpt(words: string, query: string): string {
  return highlight(words, query)
    .map(({ text, isMatch }) => (isMatch ? `<mark>${escapeHtml(text)}</mark>` : escapeHtml(text)))
    .join('');
}

async function inputOf(ctx: RouterContext): Promise<NoteInput> {
  const body = bodyOfContext(ctx);
  if (!isJson(body)) throw invalid('Send a body with Content-Type: application/json.');
  const { readNoteBody } = await import('./schemas.js');
  return readNoteBody(await readJson(body));
}

/** The version that If-Match asks for; 0, which no note has, if it names another. */
function matchedVersion(ctx: RouterContext, { id, version }: Note): number | undefined {
  const header = ctx.get('If-Match');
  if (!header || header === '*') return undefined;
  // Weak too: a compressing proxy turns our ETags into weak ones.
  return header.includes(`"${id}.${version}"`) ? version : 0;
}
