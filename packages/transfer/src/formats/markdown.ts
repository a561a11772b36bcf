import { stat } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { walk } from '#adapters-fs/disk';
import { EXPORT_INDEX } from '../export.js';
import type { Candidate, ReadOptions } from '../import/candidate.js';
import { FileOrigins } from './generators/file-origins.js';
import { findGenerator, sitesWithin, type GeneratorOf } from './generators/find-generator.js';
import { PostReader } from './generators/post-reader.js';
import { checkPermalink } from './permalink.js';

interface FolderReader {
  /** The folder that it reads, from the one that was given. */
  inner: string;
  /** The same folder, from its site's root. */
  start: string;
  reader: PostReader;
}

/** One file, or a folder of them: plain, or as Jekyll, Hugo, Eleventy, Astro or Obsidian keep them. */
export async function* readMarkdown(path: string, options: ReadOptions): AsyncIterable<Candidate> {
  if (options.permalink) checkPermalink(options.permalink);
  const isFolder = (await stat(path)).isDirectory();
  const folder = isFolder ? path : dirname(path);
  const generatorOf = findGenerator(folder, isFolder);
  const origins = new FileOrigins(folder, options);
  const readerAt = (inner: string, generators: GeneratorOf): FolderReader => ({
    inner,
    start: relative(generators('').folder.root, join(folder, inner)),
    reader: new PostReader(generators, origins, options),
  });
  // A site further down has its own rules for what is public. An export of ours has no such sites.
  const mayHoldSites = isFolder && generatorOf('').isPlain && !generatorOf('').folder.has(EXPORT_INDEX);
  const sites = mayHoldSites ? sitesWithin(folder) : [];
  const nested = sites.map((inner) => readerAt(inner, findGenerator(join(folder, inner), true)));
  const outer = readerAt('', generatorOf);

  for await (const name of isFolder ? walk(path) : [basename(path)]) {
    const { inner, start, reader } = nested.find((site) => name.startsWith(`${site.inner}/`)) ?? outer;
    const file = join(start, relative(inner, name));
    if (!isFolder || reader.isText(file)) {
      yield { name, read: () => reader.read(file, { isChosen: !isFolder }) };
    }
  }
}
