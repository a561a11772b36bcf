import { basename } from 'node:path';
import type { Conversion } from '../templates/conversion.js';
import { convertWikilinks } from '../templates/wikilinks.js';
import { flagAt, textAt, textsAt, valueAt } from './fields.js';
import type { Generator, Placement, Post } from './generator.js';
import {
  dayIn,
  foldersOf,
  isPageName,
  MARKDOWN,
  pathBelow,
  tidyPath,
  withoutDay,
  withoutExtension,
} from './names.js';
import { MAX_FILE_BYTES, type SiteFolder } from './site-folder.js';

/** The keys of Obsidian Publish, Digital Garden and Enveloppe. */
const PUBLISH_KEYS = ['publish', 'dg-publish', 'share'];
const MARK = /^---\r?\n(?:(?!---).*\r?\n){0,50}?(dg-)?publish: *["']?true/i;
const MAX_SAMPLES = 500;

/** A vault. Its notes are private, but for those that are marked. */
export class Obsidian implements Generator {
  readonly address = { base: '' };
  readonly #templates: string[];

  static isAt(folder: SiteFolder): boolean {
    return folder.has('.obsidian');
  }

  /** Tells a vault that was copied without its settings from its first notes. */
  static hasMarkedNotes(folder: SiteFolder): boolean {
    let count = 0;
    for (const path of folder.files()) {
      if (!MARKDOWN.test(path) || (folder.stats(path)?.size ?? 0) > MAX_FILE_BYTES) continue;
      if (MARK.test(folder.bytes(path)?.toString('utf8', 0, 2000) ?? '')) return true;
      count++;
      if (count === MAX_SAMPLES) break;
    }
    return false;
  }

  constructor(readonly folder: SiteFolder) {
    const folders = [
      textAt(this.#settings('templates'), 'folder'),
      textAt(this.#settings('plugins/templater-obsidian/data'), 'templates_folder'),
    ];
    this.#templates = folders.map(tidyPath).filter(Boolean);
  }

  holds(path: string): boolean {
    return MARKDOWN.test(path) && !foldersOf(path).includes('node_modules');
  }

  exclusionOf(path: string): string | undefined {
    if (/\.excalidraw\.md$/.test(path)) return 'It is a drawing.';
    return isInAny(this.#templates, path) || /^_?templates\//i.test(path) ? 'It is a template.' : undefined;
  }

  place(post: Post): Placement {
    const { path, data, stem } = post;
    const name = withoutExtension(basename(path));
    const stated = textAt(data, 'permalink') ?? textAt(data, 'dg-permalink');
    const usual = `/${withoutExtension(path).replaceAll(' ', '+')}`;
    return {
      addresses: stated ? [`/${tidyPath(stated)}`, usual] : [usual],
      doubt:
        !stated && flagAt(data, 'publish') === undefined && !this.#whyDraft(post)
          ? 'It depends on the tool that published the vault.'
          : undefined,
      draft: this.#whyDraft(post),
      isPage: isPageName(stem) && !path.includes('/'),
      title: dayIn(name) === name ? undefined : withoutDay(name),
      parts: { sections: foldersOf(path) },
    };
  }

  keepsLineBreaks(): boolean {
    return flagAt(this.#settings('app'), 'strictLineBreaks') !== true;
  }

  convert({ content }: Post, conversion: Conversion): string {
    return convertWikilinks(content, conversion);
  }

  #whyDraft({ path, data }: Post): string | undefined {
    const marks = PUBLISH_KEYS.filter((key) => valueAt(data, key) !== undefined).map((key) =>
      flagAt(data, key),
    );
    if (marks.length > 0) return marks.every(Boolean) ? undefined : 'It is marked as not to be published.';
    const foldersAt = (key: string): string[] => textsAt(this.#settings('publish'), key).map(tidyPath);
    if (isInAny(foldersAt('excluded'), path)) return 'Obsidian Publish excludes its folder.';
    const isPublic =
      flagAt(data, 'draft') === false || flagAt(data, 'published') || textAt(data, 'status') === 'published';
    return isPublic || isInAny(foldersAt('included'), path)
      ? undefined
      : 'Nothing in the vault marks it as published.';
  }

  #settings(name: string): unknown {
    return this.folder.data(`.obsidian/${name}.json`);
  }
}

function isInAny(folders: string[], path: string): boolean {
  return folders.some((folder) => pathBelow(folder, path) !== undefined);
}
