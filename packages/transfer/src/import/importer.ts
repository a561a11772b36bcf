import { realpath } from 'node:fs/promises';
import { hasCode, invalid, messageOf } from '#core/errors';
import type { Upload } from '#core/media';
import { OWNER_ID } from '#core/responses';
import type { Candidate, ReadOptions } from './candidate.js';
import { FileImporter } from './file-importer.js';
import type { ImportTarget } from './import-target.js';
import { Ledger, LEDGER_COLLECTION } from './ledger.js';
import { NoteImporter } from './note-importer.js';
import { Relinker } from './relinker.js';
import { ImportReport } from './report.js';
import { withSource, type Source } from './source.js';

export interface ImportOptions extends Omit<ReadOptions, 'timeZone'> {
  /** Checks and counts, but stores nothing. */
  dryRun?: boolean;
  /** Takes in what has changed in posts that were imported before. */
  update?: boolean;
  /** A folder with a copy of the old site's uploads. */
  uploads?: string;
  fetchMedia?: boolean;
  /** Stands for the source instead of its path, for an upload. */
  name?: string;
  progress?: (report: ImportReport) => void;
  /** Stops it after the posts that are under way. */
  signal?: AbortSignal;
}

// Notes that are written together share their flushes to disk.
const AT_ONCE = 100;

/**
 * Imports all that a file, a folder or an archive holds. Only the signal and trouble with the site's own storage stop
 * it. It can then be run again to finish, or be undone.
 */
export async function importSource(
  target: ImportTarget,
  path: string,
  options: ImportOptions,
): Promise<ImportReport> {
  const { storage, urls, http, settings, clock } = target;
  const { dryRun, fetchMedia, signal } = options;
  const uploads = options.uploads && (await uploadsAt(options.uploads));
  const realPath = await realpath(path).catch(() => {
    throw invalid(`There is nothing at ${path}.`);
  });
  const ledger = await Ledger.open(storage.records(LEDGER_COLLECTION), options.name ?? realPath, clock());
  if (!dryRun) await ledger.begin();

  async function importFrom(source: Source): Promise<ImportReport> {
    const read = (): AsyncIterable<Candidate> => source.read({ ...options, timeZone: settings.timeZone });
    const store = dryRun ? async () => urls.home : await fileStoreFor(target, ledger);
    const { workFolder } = source;
    const files = new FileImporter({
      store,
      uploads,
      workFolder,
      dryRun,
      http: fetchMedia ? http : undefined,
    });
    const notes = new NoteImporter(target, new Relinker(files, urls, read), ledger, options);
    const importer = new BatchImporter({ target, notes, ledger, store }, options);

    options.progress?.(importer.report);
    const batch: Candidate[] = [];
    try {
      for await (const candidate of read()) {
        batch.push(candidate);
        if (batch.length === AT_ONCE) await importer.import(batch.splice(0));
        if (signal?.aborted) break;
      }
    } catch (error) {
      importer.fail(options.name ?? path, error);
    }
    signal?.throwIfAborted();
    await importer.import(batch);
    return importer.report;
  }

  const report = await withSource(realPath, settings.dataPath, importFrom);
  if (!dryRun) await ledger.end();
  return report;
}

function uploadsAt(path: string): Promise<string> {
  return realpath(path).catch(() => {
    throw invalid(`There is no folder of uploads at ${path}.`);
  });
}

/** A function that stores a file, notes in the ledger if it is new, and resolves with its URL. */
async function fileStoreFor(
  { media, urls }: ImportTarget,
  ledger: Ledger,
): Promise<(upload: Upload) => Promise<string>> {
  const knownIds = new Set((await media.list()).map(({ id }) => id));
  return async (upload) => {
    const file = await media.addOne(upload);
    if (!knownIds.has(file.id)) ledger.page.mediaIds.push(file.id);
    return urls.media(file);
  };
}

interface BatchParts {
  target: ImportTarget;
  notes: NoteImporter;
  ledger: Ledger;
  store: (upload: Upload) => Promise<string>;
}

/** Takes in candidates of every kind, and keeps the report. */
class BatchImporter {
  readonly report: ImportReport;

  constructor(
    private readonly parts: BatchParts,
    private readonly options: ImportOptions,
  ) {
    this.report = new ImportReport(options.dryRun);
  }

  async import(batch: Candidate[]): Promise<void> {
    const outcomes = await Promise.allSettled(batch.map((candidate) => this.#import(candidate)));
    if (!this.options.dryRun) await this.parts.ledger.turnPage();
    for (const [i, { name }] of batch.entries()) {
      const outcome = outcomes[i];
      if (outcome?.status === 'rejected') this.fail(name, outcome.reason);
    }
    this.options.progress?.(this.report);
  }

  fail(name: string, error: unknown): void {
    if (hasCode(error, 'temporarily_unavailable')) throw error;
    this.report.add(name, { kind: 'failed', detail: messageOf(error) });
  }

  async #import(candidate: Candidate): Promise<void> {
    const { target, notes, ledger, store } = this.parts;
    const { report } = this;
    const { name } = candidate;
    const item = 'read' in candidate ? await candidate.read() : candidate;
    if ('skipped' in item) return report.add(name, { kind: 'skipped', detail: item.skipped });
    if ('remark' in item) return report.add(name, item.remark);
    if ('input' in item) {
      const outcome = await notes.import(item, (remark) => report.add(name, remark));
      report[outcome]++;
      return this.options.progress?.(report);
    }
    if ('settings' in item && item.settings.profiles?.length) {
      // Some providers let whoever holds such a profile sign in as the site.
      report.add(name, {
        kind: 'other',
        detail: `They link to these as your own profiles: ${String(item.settings.profiles)}`,
      });
    }
    if (this.options.dryRun) return;
    if ('mediaPath' in item) await store({ path: item.mediaPath, name, isFromExport: true });
    if ('profile' in item) ledger.page.profile = await target.profile.fillIn(item.profile);
    if ('settings' in item) ledger.page.settings = await target.savedSettings.fillIn(item.settings);
    if ('responsesToOwner' in item) await target.responses.adopt(OWNER_ID, item.responsesToOwner);
    if ('tagRedirect' in item) await target.tags.importRedirect(item.tagRedirect);
  }
}
