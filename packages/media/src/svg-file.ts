import { open } from 'node:fs/promises';
import { invalid, quote } from '#core/errors';
import type { PreparedMedia } from '#core/media';
import { cleanSvg } from '#core/rendering';

const HEAD_BYTES = 8192;
/** A declaration, a comment or a document type, which may come before the root element. */
const PROLOGUE = /<\?[^>]*>|<!--[^]*?-->|<!DOCTYPE svg[^[>]*(\[[^\]]*\])?\s*>/g;

export async function isSvg(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES)).finally(() => file.close());
  return /^\s*<svg[\s>]/.test(buffer.toString('utf8', 0, bytesRead).replace(PROLOGUE, ''));
}

/** Only the drawing is kept: a static host serves files without the headers that would stop a script. */
export function prepareSvg(original: Buffer, name: string): PreparedMedia {
  const svg = cleanSvg(withEntitiesFilledIn(decode(original, name)).replace(PROLOGUE, ''));
  if (!svg) throw invalid(`${quote(name)} is damaged or cut short.`);
  return { type: 'image/svg+xml', extension: 'svg', bytes: Buffer.from(svg), copies: [] };
}

function decode(bytes: Buffer, name: string): string {
  const encoding =
    /^<\?xml[^>]* encoding=["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1] ?? 'utf-8';
  try {
    return new TextDecoder(encoding).decode(bytes);
  } catch {
    throw invalid(`${quote(name)} is in the unknown encoding ${encoding}.`);
  }
}

/** Illustrator keeps styles in entities. One pass, so that entities made of entities cannot grow. */
function withEntitiesFilledIn(svg: string): string {
  const declarations = svg.matchAll(/<!ENTITY (\w+) "([^"]{0,500})">/g);
  const entities = new Map(Array.from(declarations, ([, name, value]) => [`&${name};`, value]));
  return svg.replace(/&\w+;/g, (entity) => entities.get(entity) ?? entity);
}
