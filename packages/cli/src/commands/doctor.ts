import { handleOf } from '#config';
import { messageOf } from '#core/errors';
import { Identity } from '#core/publishing';
import { SiteUrls } from '#core/site-urls';
import { BLOBS, FediverseSwitch, HTTP, openPublisher, SETTINGS, STORAGE, SYNDICATORS } from '#http-koa';
import { EndpointDiscovery } from '#indieauth';
import type { Command } from 'commander';
import { checkAccounts } from '../doctor/account-checks.js';
import { checkBackups } from '../doctor/backup-checks.js';
import { checkFediverse } from '../doctor/fediverse-checks.js';
import { checkData, checkSettings, fault, ok, warning, type Finding } from '../doctor/local-checks.js';
import { checkAddressForApps, checkIdentity, checkSite } from '../doctor/network-checks.js';
import { loadSettings, openForCommand } from '../environment.js';
import { print } from '../output.js';

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('check the settings, the data, the running site, the provider, the proxy and your accounts')
    .action(async () => {
      let faults = 0;
      for await (const { level, text, remedy } of examine()) {
        print(`${level.padEnd(8)}${text}${remedy ? `\n        To mend it: ${remedy}` : ''}`);
        if (level === 'FAULT') faults++;
      }
      if (faults > 0) throw new Error(`${faults} ${faults === 1 ? 'fault' : 'faults'} found.`);
    });
}

async function* examine(): AsyncGenerator<Finding, void, undefined> {
  const settings = await loadSettings().catch(messageOf);
  if (typeof settings === 'string') return yield fault(settings, 'correct it in the environment or in .env.');
  yield* checkSettings(settings);
  yield* checkBackups(settings);

  const site = await openForCommand(settings).catch(messageOf);
  if (typeof site === 'string') {
    return yield fault(site, 'point DATA_PATH at a folder that this user can write to.');
  }
  try {
    const { container } = site;
    const urls = container.get(SiteUrls);
    yield* checkData(container.get(STORAGE), container.get(BLOBS), settings);
    const heldFrom = await container.get(Identity).heldFrom();
    if (heldFrom) {
      yield warning(
        `Nothing is being sent, because the site has left ${heldFrom}`,
        'if it has moved for good, run "starpunk resume".',
      );
    }
    yield* checkSite(settings, urls);
    yield* checkIdentity(settings, urls, container.get(EndpointDiscovery), container.get(HTTP));
    yield* checkAddressForApps(settings, urls, container.get(HTTP));
    yield* checkAccounts(container.get(SYNDICATORS));
    if (settings.publish) {
      const failure = await (await openPublisher(container, settings.publish)).check().catch(messageOf);
      yield failure
        ? fault(failure, 'check PUBLISH_TARGET and its keys.')
        : ok('The static host can be read.');
    }
    const handle = handleOf(container.get(SETTINGS));
    const fediverse = await container.get(FediverseSwitch).get();
    if (handle && fediverse) yield* checkFediverse(fediverse, handle);
  } finally {
    await site.close();
  }
}
