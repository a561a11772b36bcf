import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile } from '#adapters-fs/disk';
import { DAY } from '#core/clock';

/**
 * The size that the file is padded to. The file always fills one disk block, so that it can be overwritten in place
 * when the disk is full.
 */
const FILE_BYTES = 4096;
const MAX_MESSAGE_LENGTH = 500;

/** How the backups to one target have gone. */
export interface BackupStatus {
  lastGood?: { name: string; time: string };
  /** What went wrong at the latest attempt, if anything did. */
  error?: { message: string; time: string };
}

/**
 * Stores the backup status. It has a file of its own, since a lost database is one of the things that it has to
 * report.
 */
export class BackupStatusFile {
  readonly #path: string;

  constructor(
    dataPath: string,
    private readonly target: string,
  ) {
    this.#path = join(dataPath, 'work', 'backup-status.json');
  }

  /** The stored status. It is empty if the file is missing, damaged or about another target. */
  async read(): Promise<BackupStatus> {
    try {
      const text = await readFile(this.#path, 'utf8');
      const { target, ...status } = JSON.parse(text) as BackupStatus & { target: string };
      return target === this.target ? status : {};
    } catch {
      return {};
    }
  }

  async write({ lastGood, error }: BackupStatus): Promise<void> {
    const shortError = error && { ...error, message: error.message.slice(0, MAX_MESSAGE_LENGTH) };
    const json = Buffer.from(JSON.stringify({ target: this.target, lastGood, error: shortError }));
    const bytes = Buffer.concat([json, Buffer.alloc(Math.max(0, FILE_BYTES - json.length), ' ')]);
    await replaceFile(this.#path, bytes).catch(() => writeFile(this.#path, bytes, { flag: 'r+' }));
  }
}

/** Whether a daily backup has been missed. This shows even where no error could be recorded. */
export function isOverdue({ lastGood }: BackupStatus, now: number): boolean {
  return lastGood !== undefined && now - Date.parse(lastGood.time) > 2 * DAY;
}
