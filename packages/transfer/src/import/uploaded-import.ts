import { rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { invalid, messageOf } from '#core/errors';
import type { Upload } from '#core/media';
import type { ImportTarget } from './import-target.js';
import { importSource, type ImportOptions } from './importer.js';
import type { ImportReport } from './report.js';
import { newWorkFolder } from './source.js';
import { describeUndo, undoImport, type UndoResult } from './undo.js';

type Step = 'check' | 'import' | 'undo';
type Choices = Pick<ImportOptions, 'update' | 'fetchMedia' | 'permalink' | 'dateOrder'>;

/** The import of a file that the owner has uploaded. It is checked first, then imported, and can then be undone. */
export class UploadedImport {
  /** The step that is under way, or else the last one. */
  step: Step = 'check';
  isRunning = false;
  /** How far the step has come, or how it ended. */
  status = '';
  report?: ImportReport;
  error?: string;

  private constructor(
    private readonly target: ImportTarget,
    private readonly path: string,
    readonly name: string,
    private readonly choices: Choices,
  ) {}

  /** Takes the file over from its request. */
  static async of(
    target: ImportTarget,
    { path, name = '' }: Upload,
    choices: Choices,
  ): Promise<UploadedImport> {
    // The name is kept, since a Markdown file's says its slug and its date.
    const safeName = basename(name.replaceAll('\0', '')).slice(-80).replace(/^\.*$/, 'upload');
    const kept = join(await newWorkFolder(target.settings.dataPath), safeName);
    await rename(path, kept);
    return new UploadedImport(target, kept, safeName, choices);
  }

  /** The step that can follow. An import that broke off can be undone too. */
  get nextStep(): Step | undefined {
    const hasChanges = this.report !== undefined && this.report.added + this.report.updated > 0;
    if (this.isRunning || !hasChanges || this.step === 'undo') return undefined;
    if (this.step === 'import') return 'undo';
    return this.error ? undefined : 'import';
  }

  /** Runs a step. Its failure is kept in `error`. */
  async run(step: Step, signal: AbortSignal): Promise<void> {
    this.step = step;
    this.isRunning = true;
    this.status = 'starting';
    this.report = undefined;
    this.error = undefined;
    try {
      await (step === 'undo' ? this.#undo() : this.#import(step === 'check', signal));
    } catch (error) {
      this.error = messageOf(error).replaceAll(this.path, this.name);
    }
    if (step === 'import' || this.error) await this.discardFile();
    this.isRunning = false;
  }

  /** Throws while a step is under way. */
  checkIdle(): void {
    if (this.isRunning) throw invalid(`${this.name} is still being worked on. Wait until that has ended.`);
  }

  discardFile(): Promise<void> {
    return rm(dirname(this.path), { recursive: true, force: true });
  }

  async #import(dryRun: boolean, signal: AbortSignal): Promise<void> {
    const progress = (report: ImportReport): void => {
      this.report = report;
      this.status = report.summary;
    };
    progress(
      await importSource(this.target, this.path, {
        ...this.choices,
        name: this.name,
        dryRun,
        signal,
        progress,
      }),
    );
  }

  async #undo(): Promise<void> {
    const progress = (result: UndoResult): void => {
      this.status = describeUndo(result);
    };
    await undoImport(this.target, { path: this.name, progress });
  }
}
