import { SECOND, type Clock } from '#core/clock';
import { linkIn, type EditorState, type NoteEditor, type SecretLinks } from '#core/editor';
import { mediaIdsIn, type Media, type MediaService } from '#core/media';
import type { NoteService } from '#core/notes';
import type { Syndicator } from '#core/publishing';
import { EditorPage, previewHtml, type NoteRenderer, type SiteInfoLoader } from '#views';
import type { Citation, CitedPages } from '#webmention';
import type { Context } from 'koa';
import { visitOf } from '../auth/session-auth.js';
import type { PageSender } from './page-sender.js';

interface EditorSenderParts {
  editor: NoteEditor;
  notes: NoteService;
  media: MediaService;
  secretLinks: SecretLinks;
  citedPages: CitedPages;
  syndicators: Syndicator[];
  renderer: NoteRenderer;
  siteInfo: SiteInfoLoader;
  pages: PageSender;
  clock: Clock;
}

/** How long the editor waits for the page that a post responds to, if the owner has asked for it and if not. */
const ASKED_WAIT_MS = 12 * SECOND;
const UNASKED_WAIT_MS = 1.5 * SECOND;
const MAX_SUGGESTED_TAGS = 500;

/** Answers a request with the editor, and gathers all that it shows beside the fields. */
export class EditorSender {
  constructor(private readonly parts: EditorSenderParts) {}

  /** `asked` is the button that brought the editor back without saving, if one did. */
  async render(ctx: Context, state: EditorState, asked?: string): Promise<void> {
    const { pages, syndicators, clock } = this.parts;
    const isSignedOut = !visitOf(ctx);
    const extras = isSignedOut ? {} : await this.#extrasOf(state, asked);
    await pages.render(ctx, EditorPage, {
      ...state,
      ...extras,
      targets: syndicators,
      now: clock(),
      isSignedOut,
    });
  }

  /** The HTML of the post as readers will see it. */
  async preview(state: EditorState): Promise<string> {
    const { editor, renderer, siteInfo } = this.parts;
    const note = editor.previewOf(state);
    if (!note) return '';
    const { content, format, lineBreaks } = note;
    const text = await renderer.preview({ content, format, lineBreaks });
    return previewHtml(await siteInfo.load([note], []), note, text);
  }

  async citation(target: string, waitMs = ASKED_WAIT_MS): Promise<Citation | undefined> {
    const url = linkIn(target);
    return url ? this.parts.citedPages.read(url, waitMs) : undefined;
  }

  /** Each of these may fail, since the editor has to show what was typed even while the storage is down. */
  async #extrasOf(state: EditorState, asked?: string): Promise<object> {
    const { media, secretLinks } = this.parts;
    const { id, values } = state;
    const mediaIds = values.attachments.flatMap(({ url }) => mediaIdsIn(url));
    const [files, tags, secretLink, citation, preview] = await Promise.all([
      media.describe(mediaIds).catch(() => new Map<string, Media>()),
      this.#commonTags().catch(() => []),
      id === undefined ? undefined : secretLinks.urlOf(id).catch(() => undefined),
      this.#citationFor(state, asked === 'cite'),
      asked === 'preview' ? this.preview(state).catch(() => undefined) : undefined,
    ]);
    return { files, tags, secretLink, citation, preview, asked };
  }

  async #citationFor({ values }: EditorState, isAsked: boolean): Promise<Citation | undefined> {
    if (isAsked) return this.citation(values.target);
    // The request would show the other site what a private post is about.
    return values.visibility === 'private' ? undefined : this.citation(values.target, UNASKED_WAIT_MS);
  }

  /** Most used first. */
  async #commonTags(): Promise<string[]> {
    const tags = await this.parts.notes.as('owner').tags();
    return tags
      .sort((a, b) => b.count - a.count)
      .slice(0, MAX_SUGGESTED_TAGS)
      .map(({ name }) => name);
  }
}
