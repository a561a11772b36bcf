import { invalid, messageOf } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { Fields } from '#core/micropub/parse-fields';
import type { Context } from 'koa';
import { bodyTooLarge, tooManyValues } from './body-limits.js';
import { decodeBytes } from './charset.js';

/** Collects the fields itself: formidable loses their order, and crashes on some transfer encodings. */
export async function readMultipart(ctx: Context): Promise<Fields> {
  const { koaBody } = await import('koa-body');
  const parts: { name: string; type?: string; chunks: Buffer[] }[] = [];
  let size = 0;
  await new Promise<void>((resolve, reject) => {
    const parse = koaBody({
      multipart: true,
      onError: (error) => reject(invalid(`The multipart body could not be read: ${messageOf(error)}.`)),
      formidable: {
        onPart(part) {
          if (part.originalFilename) return reject(invalid('Files cannot be uploaded here.'));
          if (parts.length >= LIMITS.bodyValues) return reject(tooManyValues());
          const chunks: Buffer[] = [];
          parts.push({ name: part.name ?? '', type: part.mimetype ?? undefined, chunks });
          part.on('data', (chunk: Buffer) => {
            if ((size += chunk.length) > LIMITS.bodyBytes) reject(bodyTooLarge());
            else chunks.push(Buffer.from(chunk));
          });
        },
      },
    });
    parse(ctx, async () => resolve());
  });
  return parts.map(({ name, type, chunks }) => [name, decodeBytes(Buffer.concat(chunks), type)]);
}
