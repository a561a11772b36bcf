import { readFile } from 'node:fs/promises';
import { parseEnv } from 'node:util';
import { ifMissing } from '#adapters-fs/disk/durable';
import { decodeText } from '#core/text/decode-text';
import { composeServices } from '#http-koa/composition/compose';
import type { Services } from '#http-koa/services';
import { readSettings, type Settings } from '#http-koa/settings/settings';

/** From the environment, then from `.env` in the working folder. */
export async function loadSettings(): Promise<Settings> {
  const bytes = await readFile('.env').catch(ifMissing);
  const fromFile = Object.entries(parseEnv(bytes ? decodeText(bytes) : '') as Record<string, string>);
  return readSettings({
    ...Object.fromEntries(fromFile.map(([name, value]) => [name.trim().toUpperCase(), value])),
    ...process.env,
  });
}

/** Opens the site's data for the length of one command. */
export async function withServices(command: (services: Services) => Promise<void>): Promise<void> {
  const services = await composeServices(await loadSettings());
  await command(services).finally(services.close);
}
