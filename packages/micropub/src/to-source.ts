import type { Note } from '#core/notes';
import { isObject, valuesOf, withValues, type Properties } from '#core/properties';
import type { SiteUrls } from '#core/site-urls';

export interface Source {
  type: string[];
  properties: Properties;
}

export function toSource(note: Note, urls: SiteUrls): Source {
  return { type: [note.type], properties: { ...toProperties(note), url: [urls.note(note)], uid: [note.id] } };
}

/** All that an app can set on a note, as it would send it. */
export function toProperties(note: Note): Properties {
  return withValues(note.properties, {
    content: contentValues(note),
    published: [note.published],
    updated: note.updated ? [note.updated] : [],
    'post-status': [note.status],
    visibility: [note.visibility],
  });
}

function contentValues({ content, format, properties }: Note): unknown[] {
  const [first, ...others] = valuesOf(properties, 'content');
  if (!isObject(first)) {
    if (format === 'html') return [{ html: content }, ...others];
    return content ? [content, ...others] : others;
  }
  const key = ['html', 'markdown', 'value', 'text'].findLast((name) => first[name] === null);
  return [{ ...first, [format === 'html' ? 'html' : (key ?? 'value')]: content }, ...others];
}
