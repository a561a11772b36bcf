import { MediaService } from '#core/media';
import { NoteService } from '#core/notes';
import { ProfileService } from '#core/profile';
import { SiteUrls } from '#core/site-urls';
import { BLOBS, mountsOf, SETTINGS, STORAGE } from '#http-koa';
import type { Tally } from '#transfer';
import { Assets } from '#views';
import { Option, type Command } from 'commander';
import { loadSettings, withParts, withSite } from '../environment.js';
import { print, printError } from '../output.js';
import { withReadableSite } from '../read-site.js';

const SITE_CONTENT = { storage: STORAGE, media: MediaService, profile: ProfileService, urls: SiteUrls };
const IMPORT_NEEDS = { ...SITE_CONTENT, notes: NoteService, settings: SETTINGS };

export function addTransfer(program: Command): void {
  program
    .command('import')
    .description('add the posts of a Markdown folder, a WordPress export, a feed, or another StarPunk')
    .argument('<path>')
    .option('--dry-run', 'check and count, but store nothing')
    .addOption(new Option('--dates <order>', 'how to read dates such as 03/04/2021').choices(['dmy', 'mdy']))
    .action((given: string, { dryRun, dates }: { dryRun?: boolean; dates?: 'dmy' | 'mdy' }) =>
      withParts(IMPORT_NEEDS, async ({ notes, storage, media, profile, urls, settings: { timeZone } }) => {
        const { detect, Importer } = await import('#transfer');
        const { path, read } = await detect(given);
        const describe = ({ added, known, failed }: Tally): string =>
          `${added} ${dryRun ? 'to add' : 'added'}, ${known} already here, ${failed} failed`;
        let lastReportAt = 0;
        const progress = (tally: Tally): void => {
          if (Date.now() - lastReportAt < 1000) return;
          lastReportAt = Date.now();
          printError(`Importing: ${describe(tally)}`);
        };
        const importer = new Importer(
          { notes, store: storage.notes, media, profile, urls, timeZone },
          { dryRun, warn: printError, progress },
        );
        const tally = await importer.run(given, read(path, { timeZone, dateOrder: dates }));
        print(describe(tally));
        if (tally.failed > 0) {
          throw new Error('Mend what is named above and import again; nothing is added twice.');
        }
        if (tally.added + tally.known === 0) throw new Error(`No posts were found in ${given}.`);
      }),
    );

  program
    .command('export')
    .description('write every note as Markdown with front matter, with the media and a JSON file')
    .argument('<dir>', 'a new or empty folder')
    .action(async (folder: string) =>
      withReadableSite(await loadSettings(), folder, async ({ container }) => {
        const { exportSite } = await import('#transfer');
        const site = container.pick({ ...SITE_CONTENT, blobs: BLOBS });
        print(`${await exportSite(site, folder)} notes exported to ${folder}`);
      }),
    );

  program
    .command('build')
    .description('write the public site as static files, for the address in SITE_URL')
    .argument('<dir>', 'a new or empty folder, or an earlier build')
    .action((folder: string) =>
      withSite(
        async ({ container }) => {
          const { StaticSite } = await import('#transfer');
          const parts = container.pick({ notes: NoteService, blobs: BLOBS, assets: Assets, urls: SiteUrls });
          const count = await new StaticSite({ ...parts, fetch: mountsOf(container).fetch }, folder).build();
          print(`${count} files for ${parts.urls.home} written to ${folder}`);
        },
        { isStatic: true, logLevel: 'error' },
      ),
    );
}
