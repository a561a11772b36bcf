import { messageOf } from '#core/errors';
import { bodyOf, type Bytes } from '#core/media';
import { inBatches } from './in-batches.js';
import { parseManifest, type Manifest } from './manifest.js';
import { summaryOf, withStatus, type BackupTarget, type Snapshot, type SnapshotSummary } from './target.js';
import { hasHash } from './verified.js';

/**
 * Talks to `starpunk vault`. It streams, which the site's client for outbound requests does not.
 *
 * A vault of the first release checks files by size only, and its answers have no `damaged`. The files in such a
 * vault are downloaded and checked here.
 */
export class VaultClient implements BackupTarget {
  /** Whether a file that was sent or downloaded is sound, by its hash. */
  readonly #isSound = new Map<string, boolean>();

  constructor(
    private readonly url: string,
    private readonly token: string,
  ) {}

  async saveManifest(manifest: Manifest): Promise<void> {
    await this.#call('POST', 'manifests', JSON.stringify(manifest));
  }

  async finish(name: string): Promise<void> {
    const response = await this.#send('POST', `${pathOf(name)}/finish`);
    // A vault of the first release has no such route.
    if (response.status !== 404) await checkAnswer(response);
    await response.text();
  }

  async list(): Promise<SnapshotSummary[]> {
    const summaries: SnapshotSummary[] = [];
    for (const summary of JSON.parse(await this.#call('GET', 'manifests')) as SnapshotSummary[]) {
      summaries.push(summary.damaged === undefined ? summaryOf(await this.get(summary.name)) : summary);
    }
    return summaries;
  }

  async get(name: string): Promise<Snapshot> {
    const snapshot = JSON.parse(await this.#call('GET', pathOf(name))) as Snapshot;
    parseManifest(snapshot);
    return snapshot.damaged === undefined ? this.#checkHere(snapshot) : snapshot;
  }

  async remove(name: string): Promise<void> {
    await this.#call('DELETE', pathOf(name));
  }

  async putFile(sha256: string, bytes: Bytes, isLarge = false): Promise<void> {
    const offset = isLarge ? await this.#arrivedOf(sha256) : undefined;
    if (offset === undefined) await this.#call('PUT', `files/${sha256}`, bytes);
    else await this.#call('PATCH', `uploads/${sha256}?offset=${offset}`, from(offset, bytes));
    this.#isSound.set(sha256, true);
  }

  async openFile(sha256: string): Promise<AsyncIterable<Uint8Array>> {
    const response = await this.#send('GET', `files/${sha256}`);
    await checkAnswer(response);
    return bodyOf(response);
  }

  /** How many bytes of a file an earlier try has brought. Undefined for a vault of the first release, which keeps none. */
  async #arrivedOf(sha256: string): Promise<number | undefined> {
    const response = await this.#send('GET', `uploads/${sha256}`);
    if (response.status !== 404) await checkAnswer(response);
    const answer = await response.text();
    return response.ok ? (JSON.parse(answer) as { size: number }).size : undefined;
  }

  async #checkHere(snapshot: Snapshot): Promise<Snapshot> {
    const unchecked = snapshot.files.filter(({ sha256 }) => !this.#isSound.has(sha256));
    await inBatches(unchecked, async ({ sha256 }) => {
      const response = await this.#send('GET', `files/${sha256}`);
      if (response.status === 404) return response.text();
      await checkAnswer(response);
      this.#isSound.set(sha256, await hasHash(bodyOf(response), sha256));
    });
    const files = snapshot.files.map((file) => {
      const isSound = this.#isSound.get(file.sha256);
      return { ...file, arrived: file.arrived && isSound === true, damaged: isSound === false };
    });
    return withStatus({ ...snapshot, files });
  }

  /** Resolves with the text of a successful answer. */
  async #call(method: string, path: string, body?: string | Bytes): Promise<string> {
    const response = await this.#send(method, path, body);
    await checkAnswer(response);
    return response.text();
  }

  #send(method: string, path: string, body?: string | Bytes): Promise<Response> {
    const headers = {
      authorization: `Bearer ${this.token}`,
      'content-type': `application/${typeof body === 'string' ? 'json' : 'octet-stream'}`,
    };
    return fetch(`${this.url.replace(/\/$/, '')}/${path}`, {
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
  }
}

async function* from(offset: number, bytes: Bytes): AsyncIterable<Uint8Array> {
  let toSkip = offset;
  for await (const chunk of bytes instanceof Uint8Array ? [bytes] : bytes) {
    if (chunk.length > toSkip) yield chunk.subarray(toSkip);
    toSkip = Math.max(0, toSkip - chunk.length);
  }
}

function pathOf(name: string): string {
  return `manifests/${encodeURIComponent(name)}`;
}

async function checkAnswer(response: Response): Promise<void> {
  if (response.ok) return;
  const { error_description: reason = '' } = (await response.json().catch(() => ({}))) as {
    error_description?: string;
  };
  throw new Error(`The vault answered ${response.status}. ${reason}`);
}
