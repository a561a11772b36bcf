import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { EXPORT_NEEDS } from '#http-koa';
import type { Command } from 'commander';
import { loadSettings } from '../environment.js';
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
}
