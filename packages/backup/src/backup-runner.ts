import { join } from 'node:path';
import { DAY, type Clock } from '#core/clock';
import { messageOf } from '#core/errors';
import type { Log } from '#core/log';
import type { Storage } from '#core/storage';
import { backUp } from './back-up.js';
import { BackupStatusFile, type BackupStatus } from './backup-status.js';
import type { DataPaths } from './data-paths.js';
import { checkRoomFor } from './disk-space.js';
import { damageNotice } from './find-damage.js';
import { openTarget, type TargetAccess } from './open-target.js';
import { prune } from './prune.js';
import type { BackupTarget } from './target.js';

interface BackupRunnerOptions extends TargetAccess {
  storage: Storage;
  paths: DataPaths;
  /** A folder, a vault or a bucket. Without one, snapshots go into the data folder. */
  destination?: string;
  /** How many snapshots to keep. */
  keep: number;
  clock: Clock;
  log: Log;
}

/** It is hidden, so snapshots leave it out and a restore leaves it in place. */
const LOCAL_FOLDER = '.backups';

/** The backups that a running site makes, daily or when the owner asks. It makes one at a time, and records each. */
export class BackupRunner {
  readonly destination: string;
  readonly #statusFile: BackupStatusFile;
  #progress?: string;

  constructor(private readonly options: BackupRunnerOptions) {
    const { dataPath } = options.paths;
    this.destination = options.destination ?? join(dataPath, LOCAL_FOLDER);
    this.#statusFile = new BackupStatusFile(dataPath, this.destination);
  }

  /** How far the backup that is under way has come, if there is one. */
  get progress(): string | undefined {
    return this.#progress;
  }

  status(): Promise<BackupStatus> {
    return this.#statusFile.read();
  }

  /** Backs up, unless a backup is under way. */
  async runNow(signal: AbortSignal): Promise<void> {
    await this.#attempt(signal, (status) => this.#backUp(this.#openTarget(), status, signal));
  }

  /** Backs up if the last good backup is a day old. One from the future says nothing, since some clock was wrong. */
  async runIfDue(signal: AbortSignal): Promise<void> {
    const isDue = ({ lastGood }: BackupStatus): boolean => {
      const age = lastGood ? this.options.clock() - Date.parse(lastGood.time) : Infinity;
      return age >= DAY || age < 0;
    };
    if (!isDue(await this.status())) return;
    await this.#attempt(signal, async (status) => {
      const target = this.#openTarget();
      // Backups made by hand or from elsewhere count too.
      const newest = await newestComplete(target);
      if (newest && newest.name !== status.lastGood?.name) status.lastGood = newest;
      return isDue(status) ? this.#backUp(target, status, signal) : undefined;
    });
  }

  /**
   * Runs the work unless a backup is under way, and records how it went. The work may move `lastGood` on, and
   * resolve with a warning.
   */
  async #attempt(
    signal: AbortSignal,
    work: (status: BackupStatus) => Promise<string | undefined>,
  ): Promise<void> {
    if (this.#progress) return;
    this.#progress = 'starting';
    const { clock, log } = this.options;
    const status = await this.status();
    const record = (message?: string): Promise<void> => {
      const error = message ? { message, time: new Date(clock()).toISOString() } : undefined;
      return this.#statusFile
        .write({ lastGood: status.lastGood, error })
        .catch((err: unknown) => log.warn({ err }, 'The status of the backup could not be recorded'));
    };
    try {
      await record(await work(status));
    } catch (error) {
      if (!signal.aborted) await record(messageOf(error));
      throw error;
    } finally {
      this.#progress = undefined;
    }
  }

  /** Takes a snapshot and prunes. Resolves with a warning if something is damaged. */
  async #backUp(
    target: BackupTarget,
    status: BackupStatus,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    const { paths, storage, clock, log } = this.options;
    const isOnOwnDisk = !this.options.destination;
    const result = await backUp({ paths, storage, destination: this.destination }, target, clock(), {
      signal,
      progress: (text) => {
        this.#progress = text;
      },
      checkRoom: isOnOwnDisk ? (bytes) => checkRoomFor(bytes, paths.dataPath) : undefined,
    });
    status.lastGood = { name: result.name, time: result.time };
    const pruned = await this.#removeOldSnapshots(target).catch((cause: unknown) => {
      throw new Error(`Old snapshots were not removed. ${messageOf(cause)}`, { cause });
    });
    const notice = result.warning ?? (await damageNotice(target));
    log.info({ ...result, pruned }, 'Backed up');
    return notice;
  }

  async #removeOldSnapshots(target: BackupTarget): Promise<string[]> {
    if (await this.options.storage.liveFolder?.hasLostDatabase()) {
      throw new Error('They have the tokens, mentions and profile that were lost with the database.');
    }
    return prune(target, this.options.keep);
  }

  #openTarget(): BackupTarget {
    return openTarget(this.destination, this.options);
  }
}

/**
 * The newest complete snapshot, or undefined if there is none to be seen. A target that cannot list its snapshots
 * may still take a new one.
 */
async function newestComplete(target: BackupTarget): Promise<BackupStatus['lastGood']> {
  const newest = (await target.list().catch(() => [])).findLast(({ complete }) => complete);
  return newest && { name: newest.name, time: newest.time };
}
