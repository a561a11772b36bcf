import { basename, dirname, join } from 'node:path';
import type { Conversion } from '../templates/conversion.js';
import { convertLiquid } from '../templates/liquid.js';
import { convertShortcodes } from '../templates/shortcodes.js';
import { convertWikilinks } from '../templates/wikilinks.js';
import { textAt } from './fields.js';
import type { Generator, Placement, Post } from './generator.js';
import { foldersOf, isPageName, REPOSITORY_FILE, withoutExtension } from './names.js';
import { isMarkedAsPage, looksLikePage } from './pages.js';
import type { SiteFolder } from './site-folder.js';

const NOT_TEXTS = /(^|\/)(node_modules|_site|_includes|_layouts)\/|^(themes|archetypes|vendor)\//i;
/** A long line that breaks off in the middle of a sentence. */
const WRAPPED_LINE = /^\p{L}.{55,120}[\p{L},]\n\p{L}/mu;

/** Markdown files without a generator's settings. They may still have been taken from any generator's site. */
export class PlainFolder implements Generator {
  readonly address = { base: '' };
  readonly isPlain = true;

  constructor(readonly folder: SiteFolder) {}

  holds(path: string): boolean {
    return !NOT_TEXTS.test(path);
  }

  place(post: Post): Placement {
    const { path, data, stem, date } = post;
    if (REPOSITORY_FILE.test(path)) return { addresses: [], skipped: 'It describes the repository.' };
    const isList = basename(path).startsWith('_index.') && !isPageName(stem);
    const inner = path.replace(/^(src\/)?(content\/)?/, '');
    const address = withoutExtension(`/${inner}`).replace(/\/_?index$/i, '');
    const stated = textAt(data, 'permalink') ?? textAt(data, 'url') ?? '';
    const isStated = /^(https?:\/)?\/[^:{]*$|^[^:{]*\/[^:{]*$/.test(stated);
    const isNamedPage = isPageName(stem) && (!date || /^about/i.test(stem));
    const isPage = (isMarkedAsPage(post) || isNamedPage) && looksLikePage(post, inner);
    const usual = address ? [`${address}/`, join(dirname(address), textAt(data, 'slug') ?? stem, '/')] : [];
    return {
      addresses: isStated ? [URL.parse(stated)?.pathname ?? stated, ...usual] : usual,
      doubt: post.hasFrontMatter && !isStated && !isPage ? "The site's settings were not found." : undefined,
      skipped: isList ? 'It is a list of other posts.' : undefined,
      isPage,
      parts: { sections: foldersOf(inner) },
    };
  }

  /** Generators join lines, and it is they that use front matter. Notes without it were typed as they should look. */
  keepsLineBreaks({ hasFrontMatter, content }: Post): boolean {
    return !hasFrontMatter && !WRAPPED_LINE.test(content);
  }

  convert({ content, data }: Post, conversion: Conversion): string {
    const scope = { page: data, site: { url: '', baseurl: '' } };
    const text = convertShortcodes(content, conversion, { page: data, site: {}, isUncertain: true });
    return convertWikilinks(convertLiquid(text, conversion, { scope, isUncertain: true }), conversion, {
      isUncertain: true,
    });
  }
}
