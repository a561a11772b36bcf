import { readdirSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { EXPORT_INDEX } from '../../export.js';
import { Astro } from './astro.js';
import { Eleventy } from './eleventy.js';
import { rootAbove } from './file-origins.js';
import type { Generator } from './generator.js';
import { Hugo } from './hugo.js';
import { Jekyll } from './jekyll.js';
import { Obsidian } from './obsidian.js';
import { PlainFolder } from './plain-folder.js';
import { SiteFolder } from './site-folder.js';

/** Gives the generator for a path from the site's root. All have the same folder. */
export type GeneratorOf = (path: string) => Generator;

/** People edit sites in Obsidian, so it comes last. */
const SITES = [Hugo, Eleventy, Astro, Jekyll];
/** How far above a folder of posts the site's settings may be, as from `src/content/blog/2020`. */
const MAX_LEVELS = 4;
const NO_SITES = /^(\..*|node_modules|_site|themes|vendor)$/;

/** Tells from the files in a folder, or in those above it, which program made a site of it. */
export function findGenerator(given: string, isWholeFolder: boolean): GeneratorOf {
  if (new SiteFolder(given).has(EXPORT_INDEX)) return always(new PlainFolder(new SiteFolder(given)));
  const folders = [given];
  for (let root = given; folders.length <= MAX_LEVELS && root !== dirname(root); root = dirname(root)) {
    folders.push(dirname(root));
  }
  for (const kinds of [SITES, [Obsidian]]) {
    for (const root of folders) {
      const folder = new SiteFolder(root);
      const generator = kinds.find((kind) => kind.isAt(folder));
      const site = generator && new generator(folder);
      if (site && (root === given || site.holds(join(relative(root, given), 'post.md')))) return always(site);
    }
  }
  return withoutSettings(given, isWholeFolder);
}

/** The sites and vaults within a folder, by their paths from it. One that is inside another is not named. */
export function sitesWithin(root: string, start = ''): string[] {
  if (start.split('/').length > MAX_LEVELS) return [];
  return readdirSync(join(root, start), { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !NO_SITES.test(entry.name))
    .map(({ name }) => join(start, name))
    .flatMap((path) => {
      const folder = new SiteFolder(join(root, path));
      return [...SITES, Obsidian].some((kind) => kind.isAt(folder)) ? [path] : sitesWithin(root, path);
    });
}

function always(generator: Generator): GeneratorOf {
  return () => generator;
}

function withoutSettings(given: string, isWholeFolder: boolean): GeneratorOf {
  const folder = new SiteFolder(basename(given) === '_drafts' ? dirname(given) : rootAbove(given) || given);
  if (isWholeFolder && Obsidian.hasMarkedNotes(new SiteFolder(given))) return always(new Obsidian(folder));
  const jekyll = new Jekyll(folder);
  const plain = new PlainFolder(folder);
  return (path) => (/(^|\/)_(posts|drafts)\//.test(path) && plain.holds(path) ? jekyll : plain);
}
