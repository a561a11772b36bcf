import { splitFrontMatter, type Document } from '#core/documents';
import { invalid } from '#core/errors';
import type { SourceFile } from './generator.js';
import { declaredLiterals } from './javascript.js';
import { MAX_FILE_BYTES, type SiteFolder } from './site-folder.js';

/** Eleventy's front matter in JavaScript. */
const SCRIPTED = /^---(?:js|javascript|node)[ \t]*\n([^]*?)(?:\n---[ \t]*(?:\n+|$)|($))/;

export function readDocument(folder: SiteFolder, path: string): Document {
  if ((folder.stats(path)?.size ?? 0) > MAX_FILE_BYTES) throw invalid('The file is too large to be a post.');
  const bytes = folder.bytes(path);
  if (!bytes) throw invalid('The file cannot be opened.');
  return splitFrontMatter(bytes);
}

/** A file that some other program wrote. */
export function sourceFileOf(path: string, { fields, content }: Document): SourceFile {
  if (content.includes('\0')) throw invalid('The file is not text.');
  const [whole = '', script, unclosed] = (!fields && SCRIPTED.exec(content)) || [];
  if (unclosed !== undefined) throw invalid('The front matter is never closed.');
  const given = script === undefined ? fields : declaredLiterals(script);
  // Front matter is read as text, also YAML's words for nothing.
  const entries = Object.entries(given ?? {}).filter(
    ([key, value]) => key === 'title' || (value !== '~' && value !== 'null'),
  );
  return {
    path,
    fields: Object.fromEntries(entries),
    hasFrontMatter: given !== undefined,
    content: content.slice(whole.length),
  };
}
