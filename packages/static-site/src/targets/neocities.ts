import { dirname, extname } from 'node:path';
import { arrayBuffer } from 'node:stream/consumers';
import { MINUTE } from '#core/clock';
import { invalid } from '#core/errors';
import type { HttpClient } from '#core/http-client';
import { MiB } from '#core/limits';
import { checkAvailable, TryAgain } from '#core/queue';
import type { OutgoingFile, Refusals, StaticHost } from './target.js';

/** Of the kinds of file that a site can have, those that a free account may upload. Sound and video are not among them. */
const FREE_TYPES =
  /^\.(html?|css|js|json|xml|atom|txt|md|csv|svg|a?png|jpe?g|jxl|gif|webp|avif|ico|pdf|epub|bin)$/;
/** The limit for one file, and for all the files in one request. */
const MAX_BYTES = 100e6;
/** A request is held in memory, so those with several files stay well below that. */
const BATCH_BYTES = 10 * MiB;

interface Answer {
  result?: string;
  error_type?: string;
  message?: string;
  files?: { path: string; is_directory: boolean; size?: number }[];
  info?: { supporter?: boolean };
}

/** A site at Neocities, through its API. */
export class NeocitiesHost implements StaticHost {
  readonly name: string;
  readonly notFoundPage = 'not_found.html';
  readonly keepsHomePage = true;
  /** Its rules ask for at most one update a minute. */
  readonly pauseMs = MINUTE;
  /** The files that it had at the last look, less those removed since. */
  #paths = new Set<string>();
  #isSupporter?: boolean;

  constructor(
    private readonly http: HttpClient,
    private readonly server: string,
    private readonly apiKey: string,
  ) {
    this.name = server;
  }

  async list(): Promise<Map<string, number>> {
    const { files = [] } = successOf(await this.#call('list'));
    const sizes = new Map(
      files.filter((file) => !file.is_directory).map(({ path, size = 0 }) => [path, size]),
    );
    this.#paths = new Set(sizes.keys());
    return sizes;
  }

  async upload(files: OutgoingFile[]): Promise<Refusals> {
    const refusals: Refusals = new Map();
    let batch: OutgoingFile[] = [];
    for (const file of files) {
      const reason = await this.#reasonAgainst(file);
      if (reason) {
        refusals.set(file.path, reason);
        continue;
      }
      if (batch.reduce((sum, { size }) => sum + size, file.size) > BATCH_BYTES) {
        await this.#send(batch, refusals);
        batch = [];
      }
      batch.push(file);
    }
    await this.#send(batch, refusals);
    return refusals;
  }

  /** Folders count against the limit of files, so one that is left empty goes too. */
  async remove(paths: string[]): Promise<void> {
    for (const path of paths) this.#paths.delete(path);
    const inUse = new Set([...this.#paths].flatMap(foldersOf));
    const outermost = paths.map((path) => foldersOf(path).findLast((folder) => !inUse.has(folder)) ?? path);
    const form = new URLSearchParams(
      [...new Set(outermost)].map((path): [string, string] => ['filenames[]', path]),
    );
    successOf(await this.#call('delete', form));
  }

  async #reasonAgainst({ path, size }: OutgoingFile): Promise<string | undefined> {
    if (size > MAX_BYTES) return 'Neocities takes no file of more than 100 MB.';
    if (FREE_TYPES.test(extname(path))) return undefined;
    this.#isSupporter ??= Boolean(successOf(await this.#call('info')).info?.supporter);
    return this.#isSupporter ? undefined : `Neocities takes ${extname(path)} files only from supporters.`;
  }

  async #send(files: OutgoingFile[], refusals: Refusals): Promise<void> {
    const [first, second] = files;
    if (!first) return;
    const form = new FormData();
    for (const { path, open } of files) {
      form.append(path, new Blob([await arrayBuffer(await open())]), 'file');
    }
    const { result, error_type: type, message = '' } = await this.#call('upload', form);
    // It calls an upload a success if only some of the files were stored.
    if (result === 'success' && /\bfailed$/.test(message)) throw new TryAgain(`Neocities says: ${message}.`);
    if (result === 'success') return;

    if (type === 'too_large' || type === 'too_many_files') {
      for (const { path } of files) refusals.set(path, `The Neocities account is full: ${message}.`);
      return;
    }

    // One bad file makes it refuse the whole request. Halves find that file in few requests.
    if (!second) {
      refusals.set(first.path, `Neocities says: ${message}.`);
      return;
    }
    const half = Math.ceil(files.length / 2);
    await this.#send(files.slice(0, half), refusals);
    await this.#send(files.slice(half), refusals);
  }

  /** Resolves with a success, or with the refusal of this request. Any other failure rejects. */
  async #call(action: string, form?: FormData | URLSearchParams): Promise<Answer> {
    const encoded = form && new Response(form);
    const response = await this.http.request({
      url: new URL(`api/${action}`, this.server).href,
      chosenBy: 'owner',
      method: form ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${this.apiKey}`, ...Object.fromEntries(encoded?.headers ?? []) },
      body: encoded && new Uint8Array(await encoded.arrayBuffer()),
      timeoutMs: 10 * MINUTE,
      maxBytes: 64 * MiB,
    });
    const answer = answerIn(checkAvailable(response).body);
    if (answer.error_type === 'invalid_auth') throw invalid('Neocities does not accept NEOCITIES_API_KEY.');
    if (!answer.result || answer.error_type === 'store_failed') {
      throw new TryAgain(`Neocities answered ${response.status}. ${answer.message ?? ''}`.trim());
    }
    return answer;
  }
}

function answerIn(body: Uint8Array): Answer {
  try {
    return { ...(JSON.parse(new TextDecoder().decode(body)) as Answer) };
  } catch {
    return {};
  }
}

function successOf(answer: Answer): Answer {
  if (answer.result !== 'success') throw new TryAgain(`Neocities says: ${answer.message}.`);
  return answer;
}

/** The folders that a path is in, the innermost first. */
function foldersOf(path: string): string[] {
  const folder = dirname(path);
  return folder === '.' ? [] : [folder, ...foldersOf(folder)];
}
