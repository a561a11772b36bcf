import { finished, type Readable } from 'node:stream';
import { invalid, messageOf } from '#core/errors';
import { LIMITS } from '#core/limits';
import { bodyTooLarge, tooManyValues } from './body-limits.js';
import { decodeBytes } from './charset.js';
import type { Fields } from './fields.js';
import type { RequestBody } from './request-body.js';

/** Takes the files of a form. */
export interface FileReceiver {
  /** `read` gives the bytes that are still to come. `index` is the file's place among the fields. */
  add(read: () => AsyncIterable<Uint8Array>, field: { index: number; name: string }): Promise<void>;
}

type PartHeaders = Partial<Record<string, string[]>>;

/** Room for the parts' headers, and for bytes of a file that have arrived but are not yet written. */
const OVERHEAD_BYTES = LIMITS.bodyBytes;

/**
 * Gives the fields in the order sent, with an empty one in the place of each file. It uses busboy's splitter rather
 * than its fields, which are decoded without a word about bytes that do not fit their charset.
 */
export async function readMultipart(body: RequestBody, files?: FileReceiver): Promise<Fields> {
  const { Dicer } = await import('@fastify/busboy');
  const boundary = parameterOf(body.contentType, 'boundary');
  if (!boundary) throw invalid('The multipart body could not be read: its Content-Type names no boundary.');
  const splitter = new Dicer({ boundary });
  const source = body.stream();
  const form = new MultipartForm(files);

  try {
    await new Promise<void>((resolve, reject) => {
      const fail = (error: unknown): void =>
        reject(invalid(`The multipart body could not be read: ${messageOf(error)}.`));
      splitter.on('error', fail);
      splitter.on('finish', resolve);
      splitter.on('part', (part) => {
        part.on('error', fail);
        part.on('header', (headers: PartHeaders) => {
          form.add(part, headers).catch(reject);
        });
      });
      finished(source, (error) => error && fail(error));
      source.on('data', (chunk: Buffer) => {
        if (!form.countBytes(chunk)) reject(bodyTooLarge());
      });
      source.pipe(splitter);
    });
    return await form.fields();
  } finally {
    // What is left of the body is dropped unparsed, so that the sender gets to read the answer.
    source.unpipe(splitter);
    source.resume();
    await form.close();
  }
}

/** The parts of one body, read as they arrive. */
class MultipartForm {
  readonly #parts: Readable[] = [];
  readonly #fields: Promise<Fields[number]>[] = [];
  #receivedBytes = 0;
  #fileBytes = 0;
  #textBytes = 0;

  constructor(private readonly files?: FileReceiver) {}

  /** Counts a chunk of the body, and says whether all that is not a file is still within its limit. */
  countBytes(chunk: Buffer): boolean {
    this.#receivedBytes += chunk.length;
    return this.#receivedBytes - this.#fileBytes <= LIMITS.bodyBytes + OVERHEAD_BYTES;
  }

  /** Resolves once the part has been read. */
  async add(part: Readable, headers: PartHeaders): Promise<void> {
    if (this.#parts.length >= LIMITS.bodyValues) throw tooManyValues();
    const field = this.#read(part, headers, this.#parts.length);
    this.#parts.push(part);
    this.#fields.push(field);
    await field;
  }

  fields(): Promise<Fields> {
    return Promise.all(this.#fields);
  }

  /** Stops reading, and resolves once no file is being written. */
  async close(): Promise<void> {
    for (const part of this.#parts) part.destroy();
    await Promise.allSettled(this.#fields);
  }

  async #read(part: Readable, headers: PartHeaders, index: number): Promise<Fields[number]> {
    // The splitter reads headers as Latin-1, but browsers send names in UTF-8.
    const disposition = Buffer.from(headers['content-disposition']?.[0] ?? '', 'latin1').toString();
    const contentType = headers['content-type']?.[0] ?? '';
    const isBase64 = /base64/i.test(headers['content-transfer-encoding']?.[0] ?? '');
    const name = parameterOf(disposition, 'name') ?? '';
    const fileName = parameterOf(disposition, 'filename');

    // An empty file name is how browsers send a file input that was left alone.
    const isFile =
      fileName === undefined ? /^(image|video|audio)\/|octet-stream/i.test(contentType) : fileName !== '';
    if (!isFile) {
      const bytes = await this.#readText(part);
      return [name, decodeBytes(isBase64 ? Buffer.from(bytes.toString(), 'base64') : bytes, contentType)];
    }
    if (isBase64) throw invalid('Send files as they are, not in base64.');
    if (!this.files) throw invalid('Files cannot be sent here.');
    await this.files.add(() => this.#readFile(part), { index, name: baseNameOf(fileName ?? '') || 'upload' });
    return [name, ''];
  }

  async #readText(part: Readable): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of part as AsyncIterable<Buffer>) {
      this.#textBytes += chunk.length;
      if (this.#textBytes > LIMITS.bodyBytes) throw bodyTooLarge();
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  async *#readFile(part: Readable): AsyncIterable<Uint8Array> {
    for await (const chunk of part.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      this.#fileBytes += chunk.length;
      yield chunk;
    }
  }
}

/** A parameter of a header such as `form-data; name="photo"`, with or without its quotes. */
function parameterOf(header: string, name: string): string | undefined {
  for (const [, key = '', quoted, bare] of header.matchAll(/;\s*([\w*-]+)=(?:"([^"]*)"|([^;]*))/g)) {
    if (key.toLowerCase() === name) return quoted ?? bare?.trim();
  }
  return undefined;
}

/** A file's name without its folder. Some apps send a whole Windows path, and browsers write a quote as %22. */
function baseNameOf(fileName: string): string {
  return fileName.slice(fileName.lastIndexOf('\\') + 1).replaceAll('%22', '"');
}
