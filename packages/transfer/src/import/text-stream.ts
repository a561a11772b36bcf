import { createReadStream } from 'node:fs';
import { chunksOf } from '#adapters-fs/disk';
import { checkWindows1252, encodingOf } from '#core/text';
import iconv from 'iconv-lite';

/** A file of any size as text, in whichever encoding it was saved. */
export async function* textOfFile(path: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(await encodingOfFile(path));
  for await (const chunk of createReadStream(path)) yield decoder.write(chunk as Buffer);
  yield decoder.end() ?? '';
}

async function encodingOfFile(path: string): Promise<string> {
  const strict = new TextDecoder('utf-8', { fatal: true });
  let start: Buffer | undefined;
  for await (const chunk of chunksOf(path)) {
    start ??= Buffer.from(chunk.subarray(0, 200));
    if (encodingOf(start).startsWith('utf-16')) return encodingOf(start);
    try {
      strict.decode(chunk, { stream: true });
    } catch {
      const declared = /<\?xml[^>]*encoding=["']([\w-]+)/.exec(start.toString('latin1'))?.[1] ?? '';
      if (!/^(utf|iso-8859-1$)/i.test(declared) && iconv.encodingExists(declared)) return declared;
      checkWindows1252(Buffer.from(chunk));
      return 'windows-1252';
    }
  }
  return 'utf-8';
}

/** The first lines of a file, without blank space before them. */
export async function startOfFile(path: string): Promise<string> {
  for await (const text of textOfFile(path)) return text.trimStart();
  return '';
}
