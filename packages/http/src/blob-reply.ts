import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import {
  blobIdOf,
  noSuchBlob,
  type BlobStore,
  type ByteRange,
  type MediaService,
  type StoredBlob,
} from '#core/media';
import { lookup } from 'mime-types';
import parseRange from 'range-parser';
import type { Reply } from './reply.js';

/** A GET or HEAD request, with the names of its headers in lower case. */
interface FileRequest {
  method?: string;
  headers: IncomingHttpHeaders;
}

/** Answers with an uploaded file. `path` is the part of its URL after `/media/`. */
export async function mediaReply(
  request: FileRequest,
  path: string,
  blobs: BlobStore,
  media: MediaService,
): Promise<Reply> {
  const id = blobIdOf(path);
  if (!id) throw noSuchBlob();
  const known = await media.describe([id]);
  const type = known.get(id)?.type ?? (lookup(path) || 'application/octet-stream');
  const opened = wantsWholeFile(request) ? await blobs.openAt?.(path) : undefined;
  const blob = opened ?? (await blobs.get(path));
  if (blob?.path !== path) throw noSuchBlob();
  const reply = await blobReply(request, opened ? { open: async () => opened.bytes } : blobs, blob, type);
  const headers = {
    'Cache-Control': 'public, max-age=31536000, immutable',
    'Access-Control-Allow-Origin': '*',
    // Whatever a file turns out to be, it runs nothing and gets no origin.
    'Content-Security-Policy': "default-src 'none'; media-src 'self'; style-src 'unsafe-inline'; sandbox",
    'X-Content-Type-Options': 'nosniff',
    ...(type.startsWith('application/') && { 'Content-Disposition': 'attachment' }),
  };
  return { ...reply, headers: { ...headers, ...reply.headers } };
}

/** Answers with a blob, a range of it, or 304. */
export async function blobReply(
  request: FileRequest,
  blobs: Pick<BlobStore, 'open'>,
  blob: StoredBlob,
  type: string,
): Promise<Reply> {
  const etag = `"${blob.id}"`;
  const lastModified = new Date(blob.modifiedAt).toUTCString();
  const headers: Record<string, string> = {
    ETag: etag,
    'Last-Modified': lastModified,
    'Accept-Ranges': 'bytes',
  };
  if (isFresh(request.headers, etag, lastModified)) return { status: 304, headers };

  const condition = request.headers['if-range'];
  const isCurrent = condition === undefined || condition === etag || condition === lastModified;
  const range = isCurrent ? rangeOf(request.headers.range ?? '', blob.size) : undefined;
  if (range === 'unsatisfiable') {
    return {
      status: 416,
      headers: { ...headers, 'Content-Range': `bytes */${blob.size}`, 'Cache-Control': 'no-store' },
    };
  }

  headers['Content-Type'] = type;
  headers['Content-Length'] = String(range ? range.end - range.start + 1 : blob.size);
  if (range) headers['Content-Range'] = `bytes ${range.start}-${range.end}/${blob.size}`;
  const status = range ? 206 : 200;
  if (request.method === 'HEAD') return { status, headers };
  const bytes = await blobs.open(blob.path, range);
  return { status, headers, body: bytes instanceof Readable ? bytes : Readable.from(bytes) };
}

function wantsWholeFile({ method, headers }: FileRequest): boolean {
  return method !== 'HEAD' && !headers.range && !headers['if-none-match'] && !headers['if-modified-since'];
}

function isFresh(headers: IncomingHttpHeaders, etag: string, lastModified: string): boolean {
  const tags = headers['if-none-match'];
  if (tags) return tags === '*' || tags.includes(etag);
  return Date.parse(headers['if-modified-since'] ?? '') >= Date.parse(lastModified);
}

/** The range that a Range header asks for. Undefined, for the whole file, if it names several or cannot be read. */
function rangeOf(header: string, size: number): ByteRange | 'unsatisfiable' | undefined {
  if (!header.startsWith('bytes=')) return undefined;
  // A suffix longer than the file means all of it.
  if (Number(/^bytes=-(\d+)$/.exec(header)?.[1]) > size && size > 0) return { start: 0, end: size - 1 };
  const ranges = parseRange(size, header, { combine: true });
  if (ranges === -1) return 'unsatisfiable';
  return ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
}
