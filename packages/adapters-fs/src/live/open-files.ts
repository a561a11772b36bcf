import { constants, lstatSync, readdirSync, readlinkSync, realpathSync, statSync, type Stats } from 'node:fs';
import { setImmediate } from 'node:timers/promises';

export interface FileActivity {
  /** How long ago the file last changed. */
  quietMs: number;
  /** Whether a program has it open for writing. Undefined where the system does not say. */
  isOpen?: boolean;
}

/** Finds out which of these files may still be written to. A file that is gone is left out. */
export async function activityOf(paths: string[]): Promise<Map<string, FileActivity>> {
  const activity = new Map<string, FileActivity>();
  const open = paths.length > 0 ? await filesOpenForWriting() : undefined;
  for (const path of paths) {
    const stats = attempt(() => statSync(path));
    if (!stats) continue;
    const isOpen = open?.has(attempt(() => realpathSync(path)) ?? path);
    // Tools that copy a file set its modification time back, but cannot do that to its change time.
    activity.set(path, {
      quietMs: Date.now() - stats.ctimeMs,
      isOpen: isOpen || (canSeeWriters(stats) ? isOpen : undefined),
    });
  }
  return activity;
}

/**
 * The Markdown files that some process is writing. Linux lists each process's open files as links in /proc, with
 * the write bit set if the file is open for that.
 */
async function filesOpenForWriting(): Promise<Set<string> | undefined> {
  if (process.platform !== 'linux') return undefined;
  const paths = new Set<string>();
  for (const pid of namesIn('/proc').filter((name) => /^\d+$/.test(name))) {
    for (const descriptor of namesIn(`/proc/${pid}/fd`)) {
      const link = `/proc/${pid}/fd/${descriptor}`;
      const path = attempt(() => readlinkSync(link));
      if (!path || !/\.(md|markdown)$/i.test(path)) continue;
      const mode = attempt(() => lstatSync(link).mode) ?? 0;
      if (mode & constants.S_IWUSR) paths.add(path);
    }
    await setImmediate();
  }
  return paths;
}

/** Whether we would see the file's owner writing it. Only root sees what the programs of other users have open. */
function canSeeWriters({ uid }: Stats): boolean {
  return [0, uid].includes(process.getuid?.() ?? -1);
}

function namesIn(folder: string): string[] {
  return attempt(() => readdirSync(folder)) ?? [];
}

/**
 * Runs a file system call, and gives undefined if it fails. Processes and files come and go while we look, and
 * those of other users are closed to us.
 */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
