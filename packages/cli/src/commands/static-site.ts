import { existsSync, readdirSync } from 'node:fs';
import { checkMaySend, openPublisher, staticSourceOf } from '#http-koa';
import type { Command } from 'commander';
import { checkSiteExists, loadSettings, withSite } from '../environment.js';
import { print, printError } from '../output.js';
import { withProgress } from '../progress.js';

export function addStaticSite(program: Command): void {
  program
    .command('build')
    .description('write the public site as static files, for the address in SITE_URL')
    .argument('<dir>', 'a new or empty folder, or an earlier build')
    .action(build);

  program
    .command('publish')
    .description('bring the static copy at PUBLISH_TARGET up to date')
    .action(publish);
}

async function build(folder: string): Promise<void> {
  const settings = await loadSettings();
  const hasContents = existsSync(folder) && readdirSync(folder).length > 0;
  // Run from the wrong folder, it would replace an earlier build with an empty site.
  if (hasContents && !existsSync(settings.notesPath)) checkSiteExists(settings);
  await withSite(
    async ({ container }) => {
      const { buildInto } = await import('#static-site');
      const source = staticSourceOf(container);
      const count = await withProgress('Building', (progress) => buildInto(folder, source, progress));
      print(`${count} files for ${source.urls.home} written to ${folder}`);
    },
    { isStatic: true, logLevel: 'error' },
  );
}

async function publish(): Promise<void> {
  const settings = await loadSettings();
  const copy = settings.publish;
  if (!copy) {
    throw new Error('Set PUBLISH_TARGET to a folder, a bucket or neocities, and PUBLISH_URL to its address.');
  }
  // An empty site would replace the copy's home page.
  checkSiteExists(settings);
  await withSite(async ({ container }) => {
    await checkMaySend(container);
    const publisher = await openPublisher(container, copy);
    const { uploaded, removed, unchanged, refusals } = await withProgress('Publishing', (progress) =>
      publisher.publish({ retriesRefused: true, progress }),
    );
    for (const [path, reason] of refusals) printError(`${path}: ${reason}`);
    print(`${uploaded} files uploaded, ${removed} removed and ${unchanged} unchanged at ${copy.url}`);
    if (refusals.size > 0) {
      throw new Error('The rest is published, but the host did not take the files named above.');
    }
  });
}
