import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, join, relative } from 'node:path';
import { isNoteFile } from '#adapters-fs';
import { invalid, messageOf } from '#core/errors';
import { EXPORT_INDEX } from '../export.js';
import { readBlogger } from '../formats/blogger.js';
import { readGhost } from '../formats/ghost.js';
import { blogArchiveAround, readJsonFile } from '../formats/json.js';
import { readMarkdown } from '../formats/markdown.js';
import { readMastodon } from '../formats/mastodon.js';
import { readExport } from '../formats/own-export.js';
import { readPythonSite } from '../formats/python.js';
import { readSubstack } from '../formats/substack.js';
import { readTwitter } from '../formats/twitter/archive.js';
import { readWordPress } from '../formats/wordpress/read-wordpress.js';
import { readXmlFile } from '../formats/xml.js';
import type { Candidate, Reader, ReadOptions } from './candidate.js';
import { formatOf, type Format } from './file-format.js';
import { describeFile, describeFolder, unreadable } from './unreadable.js';

const READERS: Record<Format, Reader> = {
  blogger: readBlogger,
  ghost: readGhost,
  json: readJsonFile,
  mastodon: readMastodon,
  substack: readSubstack,
  twitter: readTwitter,
  wordpress: (path, options) => readWordPress([path], options),
  xml: readXmlFile,
};

/** The files and folders that mark the source of a static site. */
const GENERATOR_SIGN =
  /^(_posts|_drafts|_config\.\w+|(hugo|config)\.(toml|ya?ml)|\.eleventy\.c?js|(eleventy|astro)\.config\.\w+|\.obsidian)$/;
/** Markdown that comes with anything that is kept in a repository. */
const PAPERWORK = /^(readme|licen[cs]e|changelog|contributing)\b/i;
/** The folders of an export that hold no posts. Takeout's `Comments` are those that the owner wrote anywhere. */
const NO_POSTS =
  /^(\..*|node_modules|wp-content|themes|uploads|images|media_attachments|\w+_media|Albums|Comments)$/;
/** The names that the main file of an export may have. */
const MAIN_FILE = /\.(xml|wxr|atom|rss|json)$|^posts\.csv$|^tweets?\.js$/i;
/** How deep it may lie, as in `Takeout/Blogger/Blogs/{name}/feed.atom`. */
const MAX_DEPTH = 5;

interface Found {
  path: string;
  read: Reader;
}

/** Tells from what is at a real path how to read it. An archive has been unpacked by now. */
export async function detect(path: string): Promise<Found> {
  if ((await stat(path)).isDirectory()) return detectFolder(path);
  if (isNoteFile(basename(path)) || /\.mdx$/i.test(path)) return { path, read: readMarkdown };
  const format = await formatOf(path);
  if (format) return { path, read: READERS[format] };
  throw unreadable(await describeFile(path));
}

async function detectFolder(path: string): Promise<Found> {
  if (existsSync(join(path, EXPORT_INDEX))) return { path, read: readExport };
  if (existsSync(join(path, 'starpunk.db'))) return { path, read: readPythonSite };
  const files: string[] = [];
  for await (const file of namesIn(path)) {
    const name = basename(file);
    const isPost = (isNoteFile(name) || /\.mdx$/i.test(name)) && !PAPERWORK.test(name);
    if (isPost || GENERATOR_SIGN.test(name)) return { path, read: readMarkdown };
    files.push(file);
  }
  const description = describeFolder(files.map((file) => relative(path, file)));
  const byFormat = new Map<Format, string[]>();
  for (const file of files.filter((name) => MAIN_FILE.test(basename(name)))) {
    const format = await formatOf(file, { isGiven: false });
    if (format) byFormat.set(format, [...(byFormat.get(format) ?? []), file]);
  }
  const feeds = [...(byFormat.get('json') ?? []), ...(byFormat.get('xml') ?? [])];
  byFormat.delete('json');
  byFormat.delete('xml');
  if (byFormat.size > 0) return { path, read: (_, options) => readAll(path, byFormat, options) };
  if (description) throw unreadable(description);

  const feed =
    feeds.length === 1
      ? feeds[0]
      : feeds.find((file) => file === join(path, 'feed.json') && blogArchiveAround(file));
  if (feed) return detect(feed);
  if (feeds.length === 0) return { path, read: readMarkdown };
  const names = feeds.slice(0, 5).map((file) => relative(path, file));
  throw invalid(`This holds several feeds, such as ${names.join(', ')}. Import one of them.`);
}

/** The paths of the files and folders in which posts could be, those of each folder before the deeper ones. */
async function* namesIn(folder: string, depth = 1): AsyncIterable<string> {
  const entries = (await readdir(folder, { withFileTypes: true }).catch(() => [])).filter(
    (entry) => !entry.isSymbolicLink(),
  );
  yield* entries.map(({ name }) => join(folder, name)).sort();
  for (const entry of entries) {
    if (entry.isDirectory() && depth < MAX_DEPTH && !NO_POSTS.test(entry.name)) {
      yield* namesIn(join(folder, entry.name), depth + 1);
    }
  }
}

/** Every export in a folder. One that is damaged stops no other. */
async function* readAll(
  folder: string,
  byFormat: Map<Format, string[]>,
  options: ReadOptions,
): AsyncIterable<Candidate> {
  for (const [format, files] of byFormat) {
    if (format === 'wordpress') {
      yield* readWordPress(files, options);
      continue;
    }
    // An archive may have its tweets under both their old and their new name.
    for (const file of format === 'twitter' ? files.slice(0, 1) : files) {
      try {
        yield* READERS[format](file, options);
      } catch (error) {
        yield { name: relative(folder, file), remark: { kind: 'failed', detail: messageOf(error) } };
      }
    }
  }
}
