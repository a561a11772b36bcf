import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { ifMissing, walk } from '#adapters-fs/disk';
import { StarPunkError } from '#core/errors';

/** Keeps a folder within a size, counting bytes as they arrive, so that uploads at the same time count too. */
export class Capacity {
  #stored?: Promise<{ bytes: number }>;
  #arriving = 0;

  constructor(
    private readonly path: string,
    private readonly limit: number,
  ) {}

  /** Hands `store` a body that fails once there is no room for it. `freed` is the size of what it replaces. */
  async admit(
    request: Readable,
    maxBytes: number,
    store: (body: AsyncIterable<Uint8Array>) => Promise<void>,
    freed = 0,
  ): Promise<void> {
    this.#stored ??= this.#measure();
    const stored = await this.#stored.catch((error: unknown) => {
      // The next upload measures again.
      this.#stored = undefined;
      throw error;
    });
    let size = 0;
    const countChunk = ({ length }: Uint8Array): void => {
      size += length;
      this.#arriving += length;
      if (size > maxBytes) throw new StarPunkError('too_large', `The body is larger than ${maxBytes} bytes.`);
      if (stored.bytes + this.#arriving - freed <= this.limit) return;
      throw new StarPunkError(
        'too_large',
        `The vault is full: its capacity is ${this.limit} bytes. Prune it, or give it more.`,
      );
    };
    async function* body(): AsyncIterable<Uint8Array> {
      for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Uint8Array>) {
        countChunk(chunk);
        yield chunk;
      }
    }
    try {
      await store(body());
    } finally {
      this.#arriving -= size;
    }
    stored.bytes += size - freed;
  }

  measureAgain(): void {
    this.#stored = undefined;
  }

  async #measure(): Promise<{ bytes: number }> {
    let bytes = 0;
    for await (const file of walk(this.path)) {
      bytes += (await stat(join(this.path, file)).catch(ifMissing))?.size ?? 0;
    }
    return { bytes };
  }
}
