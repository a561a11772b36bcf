import { resolve } from 'node:path';
import {
  backUp,
  BackupStatusFile,
  checkNotesFolder,
  damageNotice,
  findDamage,
  openTarget,
  prune,
  snapshotStateOf,
  type BackupTarget,
} from '#backup';
import type { Settings } from '#config';
import { messageOf } from '#core/errors';
import { STORAGE } from '#http-koa';
import { InvalidArgumentError, type Command } from 'commander';
import { checkSiteExists, hasNoteFiles, loadSettings } from '../environment.js';
import { serveUntilStopped } from '../listen.js';
import { logAt, print, printError } from '../output.js';
import { withProgress } from '../progress.js';
import { openIfWritable } from '../read-site.js';
import { restoreSite } from '../restore-site.js';

const TARGET = 'a folder, the URL of a vault, or a bucket as s3:https://host/bucket/folder';

export function addBackup(program: Command): void {
  program
    .command('backup')
    .description('take a snapshot of the data, and print its name')
    .argument('<target>', TARGET)
    .option('--list', 'list the snapshots instead')
    .option('--prune <count>', 'instead, remove all but this many of the newest', parseCount)
    .option('--verify', 'instead, check every file of every snapshot, and name what is damaged')
    .action(async (where: string, options: { list?: boolean; prune?: number; verify?: boolean }) => {
      const settings = await loadSettings();
      const target = openTarget(where, settings, options.verify);
      if (options.verify) await withProgress('Verifying the snapshots', () => verify(target, where));
      else if (options.prune) await removeOld(target, options.prune);
      else if (options.list) await list(target, where);
      else await takeSnapshot(target, where, settings);
    });

  program
    .command('restore')
    .description('bring a snapshot back, verifying every file')
    .argument('<source>', TARGET)
    .option('--snapshot <name>', 'an older one than the newest')
    .option('--force', 'set aside what the data folder and the database hold')
    .action(restoreSite);

  program
    .command('vault')
    .description('receive backups from another machine, on HOST and PORT, guarded by VAULT_TOKEN')
    .argument('[dir]', 'where to keep them', 'vault')
    .option('--capacity <size>', 'how much it may hold, such as 500M or 20G', parseSize, parseSize('10G'))
    .action(async (path: string, { capacity }: { capacity: number }) => {
      const { vaultToken: token = '', logLevel, host, port } = await loadSettings();
      if (token.length < 16) throw new Error('Set VAULT_TOKEN to a secret of at least 16 characters.');
      const { createVault } = await import('#backup/vault');
      const handle = createVault({
        path,
        token,
        capacityBytes: capacity,
        log: logAt(logLevel),
      });
      await serveUntilStopped(handle, { host, port }, () =>
        printError(`The vault is at http://${host}:${port}/`),
      );
    });
}

async function takeSnapshot(target: BackupTarget, where: string, settings: Settings): Promise<void> {
  // Before the site is opened, which would put empty parts in the place of missing ones.
  checkSiteExists(settings);
  if (hasNoteFiles(settings)) checkNotesFolder(settings);
  const site = await openIfWritable(settings);
  const source = { paths: settings, storage: site?.container.get(STORAGE), destination: where };
  const { name, time, files, copied, healed, warning } = await withProgress('Backing up', (progress) =>
    backUp(source, target, Date.now(), { progress }),
  ).finally(site?.close);
  printError(`${files} files, ${copied} of them copied.`);
  if (healed > 0) printError(`${healed} of those replaced a damaged file in the target.`);
  const notice = warning ?? (await withProgress('Checking older snapshots', () => damageNotice(target)));
  if (notice) printError(notice);
  print(name);

  const { backupTarget, dataPath } = settings;
  if (!backupTarget || resolve(backupTarget) !== resolve(where)) return;
  await new BackupStatusFile(dataPath, backupTarget)
    .write({ lastGood: { name, time }, error: notice ? { message: notice, time } : undefined })
    .catch((error: unknown) => printError(`The dashboard will not know of this backup: ${messageOf(error)}`));
}

async function removeOld(target: BackupTarget, keep: number): Promise<void> {
  const names = await withProgress('Removing old snapshots', () => prune(target, keep));
  for (const name of names) print(`removed ${name}`);
}

async function list(target: BackupTarget, where: string): Promise<void> {
  const snapshots = await withProgress('Checking the snapshots', () => target.list());
  if (snapshots.length === 0) printError(`There are no snapshots in ${where}.`);
  for (const snapshot of snapshots) {
    const columns = [
      snapshot.name,
      `${snapshot.files} files`,
      `${snapshot.size} bytes`,
      snapshotStateOf(snapshot),
    ];
    print(columns.join('\t'));
  }
}

async function verify(target: BackupTarget, where: string): Promise<void> {
  const snapshots = await target.list();
  if (snapshots.length === 0) throw new Error(`There are no snapshots in ${where}.`);
  for await (const fault of findDamage(target, snapshots)) print(fault);
  const faulty = snapshots.filter(({ complete }) => !complete).length;
  if (faulty > 0) {
    throw new Error(
      `${faulty} of ${snapshots.length} snapshots are damaged or incomplete. A new backup heals the files that the site still has.`,
    );
  }
  print('No faults.');
}

function parseCount(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be 1 or more.');
  return Number(text);
}

function parseSize(text: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([KMGT]?)(?:i?B)?$/i.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError('Write it like 500M or 20G.');
  return Math.floor(Number(amount) * 1024 ** (unit ? 'KMGT'.indexOf(unit.toUpperCase()) + 1 : 0));
}
