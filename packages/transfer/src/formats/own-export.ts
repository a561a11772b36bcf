import { join } from 'node:path';
import type { DateOptions } from '#core/documents';
import type { Media } from '#core/media';
import type { Note } from '#core/notes';
import type { Profile } from '#core/profile';
import { isObject } from '#core/properties';
import { EXPORT_FORMAT, EXPORT_INDEX, EXPORT_VERSION } from '../export.js';
import { originOf, type Candidate, type Imported } from '../import/candidate.js';
import { jsonValues } from './json-values.js';
import { readMarkdown } from './markdown.js';

/** Reads one of our own exports. The notes come from the Markdown files, which the owner may have edited since. */
export async function* readExport(folder: string, options: DateOptions): AsyncIterable<Candidate> {
  for await (const { key, value } of jsonValues(join(folder, EXPORT_INDEX))) {
    if (key === 'notes') break;
    if (key === EXPORT_FORMAT) checkExportVersion(value);
    if (key === 'profile') yield { name: 'the profile', profile: value as Profile };
    if (key === 'settings' && isObject(value)) yield { name: 'the settings', settings: value };
    if (key === 'tag-redirects') yield { name: 'a renamed tag', tagRedirect: value };
    if (key === 'media') {
      yield {
        name: (value as Media).name ?? (value as Media).path,
        mediaPath: join(folder, 'media', join('/', (value as Media).path)),
      };
    }
  }
  yield* readMarkdown(folder, options);
}

export function checkExportVersion(version: unknown): true {
  if (Number(version) <= EXPORT_VERSION) return true;
  throw new Error('A newer StarPunk wrote this export.');
}

export function fromExportedNote({
  id,
  clientId,
  formerSlugs,
  aliases,
  origin,
  deleted,
  undated,
  ...input
}: Note): Imported {
  origin ??= originOf(id, formerSlugs[0] ?? input.slug, input.published);
  return { input, provenance: { id, clientId, formerSlugs, aliases, origin, deleted, undated } };
}
