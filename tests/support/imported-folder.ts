import { join } from 'node:path';
import { renderContent } from '#core/render-content';
import { folderWith } from './folders.js';
import { importInto, linesOf, redirectOf } from './importing.js';
import { openTestSite } from './site.js';
import { storedNotes } from './stored.js';

/** A Markdown file with YAML front matter. */
export const post = (frontMatter = '', text = 'Words') => `---\n${frontMatter}\n---\n${text}`;

/** Imports some files into a new site. `from` is the folder among them that is given. */
export async function importedFolder(files, { from = '', ...options } = {}) {
  const site = await openTestSite();
  const folder = await folderWith(files);
  const report = await importInto(site, join(folder, from), options);
  const notes = await storedNotes(site);
  const isPublic = ({ status, visibility }) => status === 'published' && visibility === 'public';
  return {
    site,
    folder,
    report,
    notes,
    publicSlugs: Object.keys(notes)
      .filter((slug) => isPublic(notes[slug]))
      .sort(),
    /** The names of the files in a section of the report. */
    named: (title) => linesOf(report, title).map((line) => line.slice(0, line.indexOf(': '))),
    lines: (title) => linesOf(report, title).join('\n'),
    /** The slugs of the posts that old addresses lead to. */
    slugsAt: (...paths) =>
      Promise.all(paths.map(async (path) => (await redirectOf(site, path))?.replace('note/', ''))),
    html: (slug) => renderContent(notes[slug], site.url),
  };
}
