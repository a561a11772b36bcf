import { stat } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { walk } from '#adapters-fs/disk';
import type { Candidate, ReadOptions } from '../import/candidate.js';
import { FileOrigins } from './generators/file-origins.js';
import { findGenerator } from './generators/find-generator.js';
import { PostReader } from './generators/post-reader.js';
import { checkPermalink } from './permalink.js';

/** One file, or a folder of them: plain, or as Jekyll, Hugo, Eleventy, Astro or Obsidian keep them. */
export async function* readMarkdown(path: string, options: ReadOptions): AsyncIterable<Candidate> {
  if (options.permalink) checkPermalink(options.permalink);
  const isFolder = (await stat(path)).isDirectory();
  const folder = isFolder ? path : dirname(path);
  const generatorOf = findGenerator(folder, isFolder);
  const reader = new PostReader(generatorOf, new FileOrigins(folder, options), options);
  const start = relative(generatorOf('').folder.root, folder);
  for await (const name of isFolder ? walk(path) : [basename(path)]) {
    const file = join(start, name);
    if (!isFolder || reader.isText(file)) {
      yield { name, read: () => reader.read(file, { isChosen: !isFolder }) };
    }
  }
}
