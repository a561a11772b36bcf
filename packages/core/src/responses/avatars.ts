import type { HttpClient } from '#core/http-client';
import type { BlobStore } from '#core/media';
import { checkSuccess } from '#core/queue';

/** Keeps small copies of strangers' photos among the site's own media, so that readers load nothing from elsewhere. */
export class Avatars {
  constructor(
    private readonly http: HttpClient,
    private readonly blobs: BlobStore,
    /** Makes a small WebP copy of a picture. */
    private readonly shrink: (bytes: Uint8Array) => Promise<Uint8Array>,
  ) {}

  /** The path of the copy. Undefined if the photo cannot be had, since a response does well without it. */
  async keep(url?: string): Promise<string | undefined> {
    if (!url) return undefined;
    try {
      const { body } = checkSuccess(await this.http.request({ url, chosenBy: 'stranger' }));
      return (await this.blobs.put(await this.shrink(body), 'webp')).path;
    } catch {
      return undefined;
    }
  }
}
