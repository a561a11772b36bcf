import { buffer } from 'node:stream/consumers';
import { join } from 'node:path';
import { ZipFile } from 'yazl';
import { folderWith } from './folders.js';
import { importInto } from './importing.js';
import { openTestSite } from './site.js';
import { storedNotes } from './stored.js';

export const fileWith = async (data, name = 'file') => join(await folderWith({ [name]: data }), name);

/** The path of a zip that holds these files. */
export async function zipWith(files, name = 'export.zip') {
  const zip = new ZipFile();
  for (const [path, data] of Object.entries(files)) zip.addBuffer(Buffer.from(data), path);
  zip.end();
  return fileWith(await buffer(zip.outputStream), name);
}

/** Imports into a new site. `page` gives what a visitor sees of a post. */
export async function siteFrom(path, options) {
  const site = await openTestSite();
  const report = await importInto(site, await path, options);
  const notes = await storedNotes(site);
  return { site, report, notes, page: (slug) => site.text(`note/${slug}`) };
}

/** The slugs of the posts that anyone can find. */
export const publicSlugs = (notes) =>
  Object.values(notes)
    .filter(
      ({ status, visibility, deleted }) => status === 'published' && visibility === 'public' && !deleted,
    )
    .map(({ slug }) => slug)
    .sort();
