import type { BlobStore, Media } from '#core/media';
import type { CrosspostPhoto } from '#core/publishing';

type Loaded = Awaited<ReturnType<CrosspostPhoto['load']>>;

/** Finds the best version of an uploaded photo that is within a service's limits. */
export class PhotoLoader {
  constructor(
    private readonly blobs: BlobStore,
    /** Makes a new copy, for when no stored one fits. */
    private readonly fit: (bytes: Uint8Array, maxBytes: number, maxPixels: number) => Promise<Loaded>,
  ) {}

  async load(file: Media, maxBytes: number, maxPixels = Number.MAX_SAFE_INTEGER): Promise<Loaded> {
    const { width = 1, height = 1 } = file;
    const copies = file.copies.toReversed().map((copy) => ({ ...copy, type: 'image/webp' }));
    // Few services take AVIF.
    const originals = file.type === 'image/avif' ? [] : [{ ...file, width }];
    for (const version of [...originals, ...copies]) {
      const pixels = version.width * Math.round((version.width * height) / width);
      const size = (await this.blobs.get(version.path))?.size ?? Infinity;
      if (pixels > maxPixels || size > maxBytes) continue;
      return { type: version.type, bytes: await this.#read(version.path) };
    }
    return this.fit(await this.#read(file.path), maxBytes, maxPixels);
  }

  async #read(path: string): Promise<Uint8Array> {
    const chunks = [];
    for await (const chunk of await this.blobs.open(path)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }
}
