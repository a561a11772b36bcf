import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { NoteService, TagService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { BLOBS, EXPORT_NEEDS, mountsOf, SETTINGS } from '#http-koa';
import type { Tally } from '#transfer';
import { Assets } from '#views';
import { Option, type Command } from 'commander';
import { loadSettings, withParts, withSite } from '../environment.js';
import { print, printError } from '../output.js';
import { withProgress } from '../progress.js';
import { withReadableSite } from '../read-site.js';

const IMPORT_NEEDS = { ...EXPORT_NEEDS, notes: NoteService, settings: SETTINGS };

export function addTransfer(program: Command): void {
  program
    .command('import')
    .description('add the posts of a Markdown folder, a WordPress export, a feed, or another StarPunk')
    .argument('<path>')
    .option('--dry-run', 'check and count, but store nothing')
    .addOption(new Option('--dates <order>', 'how to read dates such as 03/04/2021').choices(['dmy', 'mdy']))
    .action((given: string, { dryRun, dates }: { dryRun?: boolean; dates?: 'dmy' | 'mdy' }) =>
      withParts(IMPORT_NEEDS, async ({ storage, settings: { timeZone }, ...parts }) => {
        const { detect, Importer } = await import('#transfer');
        const { path, read } = await detect(given);
        const describe = ({ added, known, failed }: Tally): string =>
          `${added} ${dryRun ? 'to add' : 'added'}, ${known} already here, ${failed} failed`;
        const tally = await withProgress('Importing', (progress) => {
          const importer = new Importer(
            { ...parts, store: storage.notes, timeZone },
            { dryRun, warn: printError, progress: (soFar) => progress(describe(soFar)) },
          );
          return importer.run(given, read(path, { timeZone, dateOrder: dates }));
        });
        print(describe(tally));
        if (tally.failed > 0) {
          throw new Error('Mend what is named above and import again; nothing is added twice.');
        }
        if (tally.added + tally.known === 0) throw new Error(`No posts were found in ${given}.`);
      }),
    );

  program
    .command('export')
    .description('write every post and page as Markdown with front matter, with the media and a JSON file')
    .argument('<path>', 'a new or empty folder, or a new file whose name ends in .zip')
    .action(async (path: string) => {
      const isZip = /\.zip$/i.test(path) && !statSync(path, { throwIfNoEntry: false })?.isDirectory();
      await withReadableSite(await loadSettings(), isZip ? dirname(path) : path, async ({ container }) => {
        const { exportSite, writeFolder, writeZipFile } = await import('#transfer');
        const site = container.pick(EXPORT_NEEDS);
        const writeTo = isZip ? writeZipFile : writeFolder;
        const count = await withProgress('Exporting', (progress) =>
          writeTo(path, (writer) => exportSite(site, writer, progress)),
        );
        print(`${count} notes exported to ${path}`);
      });
    });

  program
    .command('build')
    .description('write the public site as static files, for the address in SITE_URL')
    .argument('<dir>', 'a new or empty folder, or an earlier build')
    .action((folder: string) =>
      withSite(
        async ({ container }) => {
          const { StaticSite } = await import('#transfer');
          const parts = container.pick({
            notes: NoteService,
            tags: TagService,
            blobs: BLOBS,
            assets: Assets,
            urls: SiteUrls,
          });
          const source = { ...parts, fetch: mountsOf(container).fetch };
          const count = await withProgress('Building', (progress) =>
            new StaticSite(source, folder, progress).build(),
          );
          print(`${count} files for ${parts.urls.home} written to ${folder}`);
        },
        { isStatic: true, logLevel: 'error' },
      ),
    );
}
