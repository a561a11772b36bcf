import { invalid } from '#core/errors';
import { VISIBILITIES, type NoteInput } from '#core/notes';
import { FORMATS } from '#core/rendering';
import { z } from 'zod';

const writable = {
  content: z.string(),
  format: z.enum(FORMATS),
  line_breaks: z.boolean().describe('False joins single line breaks in Markdown, as CommonMark does.'),
  title: z.string().nullable(),
  tags: z.array(z.string()),
  slug: z.string(),
  published: z.boolean().describe('False for a draft. A new note is published unless this says otherwise.'),
  published_at: z.string().describe("RFC 3339. Without an offset, in the site's time zone."),
  visibility: z.enum(VISIBILITIES),
  page: z.boolean().describe('True for a page, which lives at /{slug} and is in no feed or list.'),
  pinned: z.boolean().describe('True for a post at the top of the home page.'),
  properties: z.record(z.string(), z.array(z.unknown())).describe('All other microformats properties.'),
};

export const NoteJson = z.strictObject({
  ...writable,
  id: z.int(),
  url: z.string(),
  html: z.string().describe('The content, rendered and sanitised.'),
  excerpt: z.string().optional().describe('In search results: HTML with each match in <mark>.'),
  updated_at: z.string().nullable(),
  properties: writable.properties.optional(),
});

/** The body of a write. It takes the read-only fields as well, so that a note can be sent back as it came. */
export const NoteBody = NoteJson.partial();

export function readNoteBody(json: unknown): NoteInput {
  const result = NoteBody.safeParse(json);
  if (!result.success) {
    throw invalid(
      result.error.issues
        .slice(0, 3)
        .map(({ path, message }) => `${path.join('.') || 'body'}: ${message}`)
        .join('; ')
        .slice(0, 500),
    );
  }
  const { content, format, title, tags, slug, published, published_at, visibility, properties } = result.data;
  let status: NoteInput['status'];
  if (published !== undefined) status = published ? 'published' : 'draft';
  return {
    content,
    format,
    lineBreaks: result.data.line_breaks,
    page: result.data.page,
    pinned: result.data.pinned,
    title: title === null ? '' : title,
    tags,
    slug,
    status,
    published: published_at,
    visibility,
    properties,
  };
}
