import type { FileHandle } from 'node:fs/promises';

/** A part of a file to overwrite with zeros, after `head`. The file keeps its length, so no offset in it changes. */
export interface Patch {
  start: number;
  end: number;
  head?: Uint8Array;
}

export async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** A file's bytes with the patches applied. */
export async function* patched(
  chunks: AsyncIterable<Uint8Array>,
  patches: Patch[],
): AsyncIterable<Uint8Array> {
  const ahead = patches.toSorted((a, b) => b.start - a.start);
  let open: Patch[] = [];
  let position = 0;
  for await (const original of chunks) {
    const chunkEnd = position + original.length;
    while ((ahead.at(-1)?.start ?? Infinity) < chunkEnd) open.push(...ahead.splice(-1));
    const chunk = open.length > 0 ? Buffer.from(original) : original;
    for (const { start, end, head = [] } of open) {
      chunk.fill(0, Math.max(0, start - position), Math.min(end, chunkEnd) - position);
      for (const [i, byte] of [...head].entries()) {
        if (start + i >= position && start + i < chunkEnd) chunk[start + i - position] = byte;
      }
    }
    open = open.filter(({ end }) => end > chunkEnd);
    position = chunkEnd;
    yield chunk;
  }
}
