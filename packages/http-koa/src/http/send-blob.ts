import { Readable } from 'node:stream';
import type { BlobStore, ByteRange, StoredBlob } from '#core/media/blob-store';
import type { Context } from 'koa';
import parseRange from 'range-parser';
import { isFresh } from './conditional.js';

/** Answers GET or HEAD with a blob, a range of it, or 304. */
export async function sendBlob(
  ctx: Context,
  blobs: BlobStore,
  blob: StoredBlob,
  type: string,
): Promise<void> {
  ctx.status = 200;
  ctx.etag = blob.id;
  ctx.lastModified = new Date(blob.modifiedAt);
  ctx.set('Accept-Ranges', 'bytes');
  if (isFresh(ctx)) return void (ctx.status = 304);

  const range = rangeOf(ctx, blob.size);
  if (range === 'unsatisfiable') {
    ctx.set({ 'Content-Range': `bytes */${blob.size}`, 'Cache-Control': 'no-store' });
    return void (ctx.status = 416);
  }
  if (range) {
    ctx.status = 206;
    ctx.set('Content-Range', `bytes ${range.start}-${range.end}/${blob.size}`);
  }
  ctx.type = type;
  if (ctx.method !== 'HEAD') {
    const bytes = await blobs.open(blob.path, range);
    ctx.body = bytes instanceof Readable ? bytes : Readable.from(bytes);
  }
  ctx.length = range ? range.end - range.start + 1 : blob.size;
}

/** A request for several ranges, or one that cannot be read, gets the whole file. */
function rangeOf(ctx: Context, size: number): ByteRange | 'unsatisfiable' | undefined {
  const [header, condition] = [ctx.get('Range'), ctx.get('If-Range')];
  const isCurrent = ['', ctx.etag, ctx.response.get('Last-Modified')].includes(condition);
  if (!header.startsWith('bytes=') || !isCurrent) return undefined;
  // A suffix longer than the file means all of it.
  if (Number(/^bytes=-(\d+)$/.exec(header)?.[1]) > size && size > 0) return { start: 0, end: size - 1 };
  const ranges = parseRange(size, header, { combine: true });
  if (ranges === -1) return 'unsatisfiable';
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}
