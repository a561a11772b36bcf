import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readSettings, type Settings } from '#config';
import { hasCode, messageOf } from '#core/errors';
import type { BlobStore } from '#core/media';
import { decodeText } from '#core/text';
import { compose, type Composition, type Needs, type Parts } from '#http-koa';
import { parseEnvFile } from './env-file.js';
import { logAt, printError } from './output.js';

/** Reads the settings from the environment, and else from `.env` in the working folder. `changes` override both. */
export async function loadSettings(changes: Record<string, string> = {}): Promise<Settings> {
  const fromFile = parseEnvFile(await readEnvFile(), printError);
  return readSettings({ ...fromFile, ...process.env, ...changes });
}

function readEnvFile(): Promise<string> {
  return readFile('.env')
    .then((bytes) => decodeText(bytes))
    .catch((cause: unknown) => {
      if (hasCode(cause, 'ENOENT')) return '';
      throw new Error(`.env cannot be read. ${messageOf(cause)}`, { cause });
    });
}

/** Composes the site, with its log on standard error. */
export function openForCommand(settings: Settings, blobs?: BlobStore): Promise<Composition> {
  return compose(settings, { log: logAt(settings.logLevel), blobs });
}

/** Opens the site's data for the length of one command, and hands it the parts that it names. */
export async function withParts<Tokens extends Needs>(
  needs: Tokens,
  command: (parts: Parts<Tokens>) => Promise<void>,
  overrides: Partial<Settings> = {},
): Promise<void> {
  await withSite(({ container }) => command(container.pick(needs)), overrides);
}

/** Opens the whole site for the length of one command. */
export async function withSite(
  command: (site: Composition) => Promise<void>,
  overrides: Partial<Settings> = {},
): Promise<void> {
  const site = await openForCommand({ ...(await loadSettings()), ...overrides });
  await command(site).finally(site.close);
}

/**
 * Throws if there is no site in the data folder. Opening a mistyped or unmounted folder would make an empty site
 * there.
 */
export function checkSiteExists({ storage, dataPath, databasePath }: Settings): void {
  if (storage === 'postgres' || [databasePath, join(dataPath, 'records')].some(existsSync)) return;
  throw new Error(`There is no site at ${dataPath}. See DATA_PATH.`);
}

export function hasNoteFiles({ storage }: Settings): boolean {
  return storage === 'hybrid' || storage === 'files';
}
