import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { NoteService, TagService } from '#core/notes';
import { SiteUrls } from '#core/site-urls';
import { BLOBS, EXPORT_NEEDS, mountsOf } from '#http-koa';
import { Assets } from '#views';
import type { Command } from 'commander';
import { loadSettings, withSite } from '../environment.js';
import { print } from '../output.js';
import { withProgress } from '../progress.js';
import { withReadableSite } from '../read-site.js';

export function addTransfer(program: Command): void {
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
