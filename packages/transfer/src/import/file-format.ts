import { basename } from 'node:path';
import { EXPORT_FORMAT } from '../export.js';
import { isBloggerEntry } from '../formats/blogger.js';
import { firstJsonPath } from '../formats/json-paths.js';
import { readableXmlItems } from '../formats/xml-elements.js';
import { startOfFile, textOfFile } from './text-stream.js';

/** `xml` and `json` are plain feeds, and lists of posts. */
export type Format = 'blogger' | 'ghost' | 'json' | 'mastodon' | 'substack' | 'twitter' | 'wordpress' | 'xml';

const JSON_SIGN = new RegExp(
  `^\\s*(${EXPORT_FORMAT}|notes|items|orderedItems|(db\\.\\*\\.)?data\\.posts)\\s*$`,
  'i',
);

/**
 * Tells a file's format from what it holds. JSON that is damaged counts as JSON if the owner has given that very file,
 * so that reading it says what is wrong.
 */
export async function formatOf(path: string, { isGiven = true } = {}): Promise<Format | undefined> {
  const start = await startOfFile(path).catch(() => '');
  if (/^window\.YTD\.tweets?\.part/.test(start)) return 'twitter';
  if (start.startsWith('<')) {
    return /^(rss|(\w+:)?feed|rdf:RDF)$/.test(rootElementOf(start) ?? '') ? xmlFormatOf(path) : undefined;
  }
  if (start.startsWith('{')) return jsonFormatOf(path, start).catch(() => (isGiven ? 'json' : undefined));
  return /^(?=.*post.id)(?=.*is.published)/i.test(start) ? 'substack' : undefined;
}

export function rootElementOf(start: string): string | undefined {
  return /<([a-z][\w:.-]*)/i.exec(start.replace(/<!--[^]*?-->/g, ''))?.[1];
}

async function xmlFormatOf(path: string): Promise<Format> {
  for await (const first of readableXmlItems(path, /^wp:wxr_version$/)) {
    if (first.name === 'wp:wxr_version' || first.textOf('wp:post_type', 'wp:status')) return 'wordpress';
    return isBloggerEntry(first) ? 'blogger' : 'xml';
  }
  return 'xml';
}

async function jsonFormatOf(path: string, start: string): Promise<Format | undefined> {
  const sign = await firstJsonPath(textOfFile(path), JSON_SIGN);
  if (sign?.endsWith('data.posts')) return 'ghost';
  if (sign !== 'orderedItems') return sign && !/^(ordered|d)/i.test(sign) ? 'json' : undefined;
  // An archive's likes and bookmarks are lists as well, but only of addresses.
  return basename(path) === 'outbox.json' || /"orderedItems"\s*:\s*\[\s*\{/.test(start)
    ? 'mastodon'
    : undefined;
}
