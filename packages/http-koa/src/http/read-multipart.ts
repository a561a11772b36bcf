import type { EventEmitter } from 'node:events';
import { invalid, messageOf } from '#core/errors';
import { LIMITS } from '#core/limits';
import type { Fields } from '#core/micropub/parse-fields';
import type { Part } from 'formidable';
import type { Context } from 'koa';
import { bodyTooLarge, checkUnread, tooManyValues } from './body-limits.js';
import { decodeBytes } from './charset.js';
import type { Uploads } from './uploads.js';

// For the parts' headers, and for what has been received but not yet parsed.
const OVERHEAD_BYTES = LIMITS.bodyBytes;

/**
 * Gives the fields in the order sent, with an empty one in the place of each file. Only the splitting is left to
 * formidable: its own handling loses the order, mistakes fields for files, and crashes on some transfer encodings.
 */
export async function readMultipart(ctx: Context, uploads?: Uploads): Promise<Fields> {
  checkUnread(ctx.req);
  const [{ koaBody }, { multipart }] = await Promise.all([
    import('koa-body'),
    import('formidable'),
    uploads?.prepare(),
  ]);
  if (ctx.req.destroyed) throw invalid('The request was cut short.');
  const reader = new PartReader(ctx, uploads);
  await new Promise<void>((resolve, reject) => {
    reader.onFailure = reject;
    void koaBody({
      multipart: true,
      onError: (error) => reader.fail(invalid(`The multipart body could not be read: ${messageOf(error)}.`)),
      formidable: {
        // The other parsers would claim any body whose boundary happens to spell "json".
        enabledPlugins: [
          multipart,
          (form: EventEmitter) => void form.on('progress', (size: number) => reader.progress(size)),
        ] as never,
        onPart: (part) => reader.guarded(() => reader.add(part)),
      },
    })(ctx, async () => resolve());
  });
  await uploads?.finish();
  return reader.parts.map(({ name, type, chunks }) => [name, decodeBytes(Buffer.concat(chunks), type)]);
}

class PartReader {
  readonly parts: { name: string; type?: string; chunks: Buffer[] }[] = [];
  onFailure?: (error: unknown) => void;
  #hasFailed = false;
  #textBytes = 0;
  #fileBytes = 0;

  constructor(
    private readonly ctx: Context,
    private readonly uploads?: Uploads,
  ) {}

  add(part: Part): void {
    if (this.parts.length >= LIMITS.bodyValues) throw tooManyValues();
    const { name, mimetype, originalFilename } = part;
    // An empty file name is how browsers send a file input that was left alone.
    const isFile =
      originalFilename === null
        ? /^(image|video|audio)\/|octet-stream/i.test(mimetype ?? '')
        : originalFilename !== '';
    // formidable garbles base64 that has line ends in it.
    if (isFile && /base64/i.test((part as { transferEncoding?: string }).transferEncoding ?? ''))
      throw invalid('Send files as they are, not in base64.');
    if (isFile) this.#readFile(part);
    const chunks = isFile ? [] : this.#readText(part);
    this.parts.push({ name: name ?? '', type: (!isFile && mimetype) || undefined, chunks });
  }

  progress(receivedBytes: number): void {
    if (receivedBytes - this.#fileBytes > LIMITS.bodyBytes + OVERHEAD_BYTES) this.fail(bodyTooLarge());
  }

  /** formidable calls us from event handlers, where an exception would end the process. */
  guarded(step: () => void): void {
    try {
      if (!this.#hasFailed) step();
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    this.#hasFailed = true;
    // What is left of the body is dropped unparsed.
    this.ctx.req.removeAllListeners('data');
    this.onFailure?.(error);
  }

  #readText(part: Part): Buffer[] {
    const chunks: Buffer[] = [];
    this.#onData(part, (chunk) => {
      if ((this.#textBytes += chunk.length) > LIMITS.bodyBytes) throw bodyTooLarge();
      chunks.push(Buffer.from(chunk));
    });
    return chunks;
  }

  #readFile(part: Part): void {
    if (!this.uploads) throw invalid('Files cannot be sent here.');
    const field = { index: this.parts.length, name: part.originalFilename || 'upload' };
    this.#onData(part, (chunk) => (this.#fileBytes += chunk.length));
    this.uploads.take(part, field, this.ctx.req, (error) => this.fail(error));
  }

  #onData(part: Part, take: (chunk: Buffer) => void): void {
    part.on('data', (chunk: Buffer) => this.guarded(() => take(chunk)));
  }
}
