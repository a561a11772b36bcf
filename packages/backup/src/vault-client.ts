import { messageOf } from '#core/errors';
import type { Bytes } from '#core/media/blob-store';
import { bodyOf } from '#core/media/response-body';
import { parseManifest, type Manifest } from './manifest.js';
import type { BackupTarget, Snapshot, SnapshotSummary } from './target.js';

/** Talks to `starpunk vault`. It streams, which the site's client for outbound requests does not. */
export class VaultClient implements BackupTarget {
  constructor(
    private readonly url: string,
    private readonly token: string,
  ) {}

  async saveManifest(manifest: Manifest): Promise<void> {
    await (await this.#send('POST', 'manifests', JSON.stringify(manifest))).text();
  }

  async list(): Promise<SnapshotSummary[]> {
    return (await (await this.#send('GET', 'manifests')).json()) as SnapshotSummary[];
  }

  async get(name: string): Promise<Snapshot> {
    const snapshot = (await (
      await this.#send('GET', `manifests/${encodeURIComponent(name)}`)
    ).json()) as Snapshot;
    parseManifest(snapshot);
    return snapshot;
  }

  async remove(name: string): Promise<void> {
    await this.#send('DELETE', `manifests/${encodeURIComponent(name)}`);
  }

  async putFile(sha256: string, bytes: Bytes): Promise<void> {
    await (await this.#send('PUT', `files/${sha256}`, bytes)).text();
  }

  async openFile(sha256: string): Promise<AsyncIterable<Uint8Array>> {
    return bodyOf(await this.#send('GET', `files/${sha256}`));
  }

  async #send(method: string, path: string, body?: string | Bytes): Promise<Response> {
    const headers = {
      authorization: `Bearer ${this.token}`,
      'content-type': `application/${typeof body === 'string' ? 'json' : 'octet-stream'}`,
    };
    const response = await fetch(`${this.url.replace(/\/$/, '')}/${path}`, {
      method,
      headers,
      body,
      duplex: 'half',
      redirect: 'error',
    } as RequestInit).catch((cause: Error) => {
      throw new Error(`The vault at ${this.url} cannot be reached: ${messageOf(cause.cause ?? cause)}`, {
        cause,
      });
    });
    if (response.ok) return response;
    const { error_description: reason = '' } = (await response.json().catch(() => ({}))) as {
      error_description?: string;
    };
    throw new Error(`The vault answered ${response.status}. ${reason}`);
  }
}
