import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { unescape } from 'node:querystring';
import { hasCode, messageOf } from '#core/errors';
import { ATTACHMENT_KINDS } from '#core/media';
import type { NoteInput } from '#core/notes';
import { isObject, textOf, valuesOf, withValues } from '#core/properties';
import type { Imported } from './candidate.js';

/** What stands before a link's target in Markdown or HTML, and the target. Code comes first, to be passed over. */
const TARGETS =
  /^```[^]*?^```|`[^`\n]*`|(\]\(<?|^\[[^\]\n]{1,200}\]: +<?|\b(?:src|href|poster)=["'])((?:[^\n"'<>()]|\(\w{1,20}\)){1,500}?\.\w{2,4})(?=[)>"'?#]| +["']|$)/gm;
const PAGE = /\.(md|markdown|html?|php|xml)$/i;
/** Where Hugo, Eleventy and others keep what is served from the root. */
const STATIC_FOLDERS = ['', 'static', 'assets', 'public', 'src'];

/** Stores the files that a note links to within its source, and gives the note with their new URLs. */
export async function withLocalFiles(
  { input, links }: Imported,
  store: (path: string, name: string) => Promise<string>,
  warn: (message: string) => void,
): Promise<NoteInput> {
  if (!links) return input;
  const { content = '', properties = {} } = input;
  const attached = ATTACHMENT_KINDS.flatMap((kind) => valuesOf(properties, kind).map(textOf));
  const urls = new Map<string | undefined, string>();
  for (const target of new Set([
    ...Array.from(content.matchAll(TARGETS), (match) => match[2]),
    ...attached,
  ])) {
    if (!target || PAGE.test(target) || /^([a-z][\w+.-]*:|\/\/)/i.test(target)) continue;
    try {
      const path = await locate(unescape(target), links);
      urls.set(target, await store(path, basename(path)));
    } catch (error) {
      if (hasCode(error, 'temporarily_unavailable')) throw error;
      warn(`${target} stays as it is. ${messageOf(error)}`);
    }
  }
  const relink = (value: unknown): unknown => {
    const url = urls.get(textOf(value));
    return url && isObject(value) ? { ...value, value: url } : (url ?? value);
  };
  return {
    ...input,
    content: content.replace(TARGETS, (whole, lead?: string, target?: string) =>
      urls.has(target) ? `${lead}${urls.get(target)}` : whole,
    ),
    properties: withValues(
      properties,
      Object.fromEntries(ATTACHMENT_KINDS.map((kind) => [kind, valuesOf(properties, kind).map(relink)])),
    ),
  };
}

/** Finds a link's target, in the note's own folder or one above it, up to the root. */
async function locate(target: string, { folder, root }: NonNullable<Imported['links']>): Promise<string> {
  const bases = [folder];
  let parent = folder;
  while (parent.length > root.length) {
    parent = dirname(parent);
    bases.push(parent);
  }
  for (const candidate of bases.flatMap((base) => STATIC_FOLDERS.map((name) => join(base, name, target)))) {
    const path = await realpath(candidate).catch(() => '');
    // A note must not be able to publish other files of this machine.
    if (path.startsWith(`${root}/`) && !path.includes('/.', root.length) && (await stat(path)).isFile()) {
      return path;
    }
  }
  throw new Error('There is no such file in the folder.');
}
