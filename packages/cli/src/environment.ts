import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { hasCode, messageOf } from '#core/errors';
import { decodeText } from '#core/text/decode-text';
import { composeServices } from '#http-koa/composition/compose';
import type { Services } from '#http-koa/services';
import { readSettings, type Settings } from '#http-koa/settings/settings';

/** From the environment, then from `.env` in the working folder. */
export async function loadSettings(changes: Record<string, string> = {}): Promise<Settings> {
  const fromFile = Object.entries(parseEnv(await readEnvFile()) as Record<string, string>);
  return readSettings({
    ...Object.fromEntries(fromFile.map(([name, value]) => [name.trim().toUpperCase(), value])),
    ...process.env,
    ...changes,
  });
}

function readEnvFile(): Promise<string> {
  return readFile('.env')
    .then((bytes) => decodeText(bytes))
    .catch((cause: unknown) => {
      if (hasCode(cause, 'ENOENT')) return '';
      throw new Error(`.env cannot be read. ${messageOf(cause)}`, { cause });
    });
}

/** Opens the site's data for the length of one command. */
export async function withServices(
  command: (services: Services) => Promise<void>,
  overrides: Partial<Settings> = {},
): Promise<void> {
  const services = await composeServices({ ...(await loadSettings()), ...overrides });
  await command(services).finally(services.close);
}

/** Opening a mistyped or unmounted folder would make an empty site there. */
export function checkSiteExists({ storage, dataPath, databasePath }: Settings): void {
  if (storage === 'postgres' || [databasePath, join(dataPath, 'records')].some(existsSync)) return;
  throw new Error(`There is no site at ${dataPath}. See DATA_PATH.`);
}
