import type { Note } from '#core/notes';
import { valuesOf, withValues } from '#core/properties';
import { stringify } from 'yaml';
import { FRONT_MATTER_VERSION } from './split-front-matter.js';

const STYLE = {
  lineWidth: 0,
  blockQuote: false,
  doubleQuotedAsJSON: true,
  singleQuote: false,
  aliasDuplicateObjects: false,
};

/** A note whole, as Markdown with front matter. The reverse of `splitFrontMatter` and `readFields`. */
export function writeDocument(note: Note): string {
  const isText = (value: unknown): value is string =>
    typeof value === 'string' && value !== '' && value === value.trim();
  const names = valuesOf(note.properties, 'name');
  const categories = valuesOf(note.properties, 'category');
  const title = names.length === 1 && isText(names[0]) ? names[0] : undefined;
  const tags = categories.every(isText) ? categories : [];
  const properties = withValues(note.properties, {
    ...(title && { name: [] }),
    ...(tags.length > 0 && { category: [] }),
  });
  const unlessEmpty = <T extends object>(value?: T): T | undefined =>
    Object.keys(value ?? {}).length > 0 ? value : undefined;
  const fields = {
    starpunk: FRONT_MATTER_VERSION,
    id: note.id,
    slug: note.slug,
    title,
    date: note.published,
    undated: note.undated,
    updated: note.updated,
    deleted: note.deleted,
    status: note.status,
    visibility: note.visibility,
    page: note.page,
    pinned: note.pinned,
    'times-hidden': note.file?.timesHidden || undefined,
    tags: unlessEmpty(tags),
    type: note.type === 'h-entry' ? undefined : note.type,
    format: note.format === 'html' ? 'html' : undefined,
    'line-breaks': note.lineBreaks,
    'former-slugs': unlessEmpty(note.formerSlugs),
    aliases: unlessEmpty(note.aliases),
    'syndicate-to': note.syndicateTo,
    client: note.clientId,
    origin: note.origin,
    properties: unlessEmpty(properties),
  };
  return `---\n${stringify(fields, STYLE)}---\n${note.content}`;
}
