import { backUp, prune } from '#backup/back-up';
import { withFrozenData } from '#backup/freeze';
import { openTarget } from '#backup/open-target';
import { restore, type RestoreOptions } from '#backup/restore';
import { messageOf } from '#core/errors';
import { checkCanBackUp } from '#http-koa/settings/storage-settings';
import { serverRegister } from '#http-koa/upkeep';
import { InvalidArgumentError, type Command } from 'commander';
import { destination, pino } from 'pino';
import { checkSiteExists, loadSettings, withServices } from '../environment.js';
import { serveUntilStopped } from '../listen.js';
import { print, say } from '../output.js';

const TARGET = 'a folder, or the URL of a vault';

export function addBackup(program: Command): void {
  program
    .command('backup')
    .description('take a snapshot of the data, and print its name')
    .argument('<target>', TARGET)
    .option('--list', 'list the snapshots instead')
    .option('--prune <count>', 'instead, remove all but this many of the newest', parseCount)
    .action(async (where: string, options: { list?: boolean; prune?: number }) => {
      const settings = await loadSettings();
      const target = openTarget(where, settings.vaultToken);
      if (options.prune)
        return (await prune(target, options.prune)).forEach((name) => print(`removed ${name}`));
      if (options.list) {
        const snapshots = await target.list();
        if (snapshots.length === 0) say(`There are no snapshots in ${where}.`);
        return snapshots.forEach(({ name, files, size, complete }) =>
          print([name, `${files} files`, `${size} bytes`, complete ? 'complete' : 'incomplete'].join('\t')),
        );
      }
      checkCanBackUp(settings);
      // An empty snapshot would become the newest, and push good ones out.
      checkSiteExists(settings);
      await withServices(async ({ storage, clock }) => {
        const { name, files, copied } = await withFrozenData(storage, settings, where, (folder) =>
          backUp(folder, target, clock()),
        );
        say(`${files} files, ${copied} of them copied.`);
        print(name);
      });
    });

  program
    .command('restore')
    .description('put a snapshot into the data folder, verifying every file')
    .argument('<source>', TARGET)
    .option('--snapshot <name>', 'an older one than the newest')
    .option('--force', 'set aside what the data folder holds')
    .action(async (where: string, options: RestoreOptions) => {
      const settings = await loadSettings();
      if (await serverRegister(settings).hasOtherParties())
        throw new Error('A server is using this data folder. Stop it, or restore elsewhere.');
      const { name, setAside } = await restore(openTarget(where, settings.vaultToken), settings, options);
      // A file may have been edited in the moment of the snapshot.
      await withServices(async ({ folderSync }) => folderSync?.scan(), { logLevel: 'warn' }).catch(
        (error: unknown) => say(messageOf(error)),
      );
      if (setAside) say(`What was there is now in ${setAside}`);
      print(name);
    });

  program
    .command('vault')
    .description('receive backups from another machine, on HOST and PORT, guarded by VAULT_TOKEN')
    .argument('[dir]', 'where to keep them', 'vault')
    .option('--capacity <size>', 'how much it may hold, such as 500M or 20G', parseSize, parseSize('10G'))
    .action(async (path: string, { capacity }: { capacity: number }) => {
      const { vaultToken: token = '', logLevel, host, port } = await loadSettings();
      if (token.length < 16) throw new Error('Set VAULT_TOKEN to a secret of at least 16 characters.');
      const { createVault } = await import('#http-koa/vault/vault');
      const handle = createVault({
        path,
        token,
        capacityBytes: capacity,
        log: pino({ level: logLevel }, destination(2)),
      }).callback();
      await serveUntilStopped(
        (request, response) => void handle(request, response),
        { host, port },
        () => say(`The vault is at http://${host}:${port}/`),
      );
    });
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
