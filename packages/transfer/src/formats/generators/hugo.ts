import { basename, dirname, join } from 'node:path';
import { DAY } from '#core/clock';
import { readOptionalDate } from '#core/documents';
import { asList, isObject } from '#core/properties';
import { isTimeZone } from '#core/time';
import { expandPermalink, type PermalinkParts } from '../permalink.js';
import { codeFinder } from '../templates/code.js';
import type { Conversion } from '../templates/conversion.js';
import { convertShortcodes } from '../templates/shortcodes.js';
import { fieldsAt, flagAt, merged, textAt, textsAt, valueAt, type Fields } from './fields.js';
import {
  siteAddressOf,
  type Generator,
  type Placement,
  type Post,
  type SiteAddress,
  type SourceFile,
} from './generator.js';
import { hasHugoConfig, readHugoConfig } from './hugo-config.js';
import { mountsOf, type Mount } from './hugo-mounts.js';
import { ancestorsOf, foldersOf, isPageName, pathBelow, withoutDay, withoutExtension } from './names.js';
import { looksLikePage } from './pages.js';
import { expressionTest, globTest, type PathTest } from './patterns.js';
import type { SiteFolder } from './site-folder.js';
import { readDocument } from './source-file.js';

/** Where a file is, in Hugo's terms. */
interface Location {
  mount: Mount;
  /** Below its mount's folder. */
  inner: string;
  /** Without the extension and the language. */
  name: string;
  folders: string[];
  language: string;
}

const CONTENT_TYPES = ['md', 'markdown', 'html'];

export class Hugo implements Generator {
  readonly address: SiteAddress;
  readonly timeZone?: string;
  readonly #config: Fields;
  readonly #mounts: Mount[];
  readonly #ignored: PathTest[];
  readonly #mainLanguage: string;
  readonly #indexes = new Map<string, Fields | undefined>();
  readonly #globs = new Map<string, PathTest>();

  static isAt(folder: SiteFolder): boolean {
    return hasHugoConfig(folder);
  }

  constructor(readonly folder: SiteFolder) {
    const config = readHugoConfig(folder);
    this.#config = config;
    this.address = siteAddressOf(textAt(config, 'baseURL'));
    const zone = textAt(config, 'timeZone');
    this.timeZone = zone && isTimeZone(zone) ? zone : undefined;
    this.#mainLanguage = textAt(config, 'defaultContentLanguage')?.toLowerCase() ?? 'en';
    this.#ignored = textsAt(config, 'ignoreFiles').map((source) => expressionTest(source));
    this.#mounts = mountsOf(config);
  }

  holds(path: string): boolean {
    return this.#mounts.some(({ folder }) => pathBelow(folder, path) !== undefined);
  }

  dataOf({ path, fields }: SourceFile): Fields {
    const location = this.#locate(path);
    const { language } = location;
    const givers = [
      this.#config,
      fieldsAt(this.#config, `languages.${language}`),
      ...this.#indexesAbove(location),
    ];
    // The nearest list wins, and within one the first entry.
    const entries = givers.flatMap((giver) => asList(valueAt(giver, 'cascade')).filter(isObject).reverse());
    const layers = [...entries.filter((entry) => this.#isTarget(location, valueAt(entry, 'target'))), fields];
    return merged(layers.flatMap((layer) => [fieldsAt(layer, 'params'), layer]));
  }

  place(post: Post): Placement {
    const { data } = post;
    const location = this.#locate(post.path);
    const { name, language } = location;
    const isIndex = name === 'index' || name === '_index';
    const folders = isIndex ? location.folders.slice(0, -1) : location.folders;
    const filename = isIndex ? (location.folders.at(-1) ?? '') : name;
    const isAbout = isPageName(filename) && folders.length === 0;
    if ((name === '_index' && !isAbout) || filename === '') {
      return { addresses: [], skipped: 'It is a list of other posts.' };
    }

    const slugFromName =
      textsAt(this.#config, 'frontmatter.date').includes(':filename') && withoutDay(filename) !== filename;
    const stated = textAt(data, 'slug') ?? (slugFromName ? withoutDay(filename) : undefined);
    const title = this.#urlize(textAt(data, 'title') ?? '');
    // A folder is a section if it is at the top, or has a list of its own.
    const indexes = this.#indexesAbove(location).slice(0, folders.length + 1);
    const depth = Math.max(
      1,
      indexes.findLastIndex((index) => Object.keys(index).length > 0),
    );
    const parts = {
      date: readOptionalDate(textAt(data, 'date'), { timeZone: 'UTC', dateOrder: 'mdy' }) ?? post.date,
      slug: stated ? this.#urlize(stated) : title,
      statedSlug: stated && this.#urlize(stated),
      title,
      filename: this.#urlize(filename),
      sections: folders.slice(0, depth).map((folder) => this.#urlize(folder)),
    };
    const isInSubfolder =
      language !== this.#mainLanguage || flagAt(this.#config, 'defaultContentLanguageInSubdir');
    const hasOwnHost = textAt(this.#config, `languages.${language}.baseURL`) !== undefined;
    const usual = this.#urlize([...folders, stated ?? filename, ''].join('/'));
    return {
      ...this.#addressesOf(post, {
        usual,
        parts,
        language,
        prefix: isInSubfolder && !hasOwnHost ? `/${language}` : '',
      }),
      draft: this.#whyDraft(post, location),
      isUnlisted: /^(never|false)$/.test(String(valueAt(data, 'build.list'))),
      isPage: isAbout || looksLikePage(post, [...folders, `${filename}.md`].join('/')),
      slug: stated ? undefined : withoutDay(filename),
      tags: ['tags', 'categories', ...this.#taxonomies]
        .flatMap((key) => textsAt(data, key))
        .flatMap((tag) => tag.split(',')),
      parts: { ...parts, slug: stated ? parts.slug : this.#urlize(withoutDay(filename)) },
    };
  }

  keepsLineBreaks(): boolean {
    const isOldSetting = textsAt(this.#config, 'blackfriday.extensions').includes('hardLineBreak');
    return flagAt(this.#config, 'markup.goldmark.renderer.hardWraps') ?? isOldSetting;
  }

  convert({ content, data }: Post, conversion: Conversion): string {
    const roots = ['', ...textsAt(this.#config, 'theme').map((theme) => join('themes', theme))];
    const templateOf = (name: string): string => {
      const paths = roots.flatMap((root) =>
        ['shortcodes', '_shortcodes'].map((kind) => join(root, 'layouts', kind, `${name}.html`)),
      );
      return this.folder.text(this.folder.first(paths));
    };
    if (this.#omitsHtml && !conversion.isHtml && hasHtmlBlock(content)) {
      conversion.leftOver('Hugo left its HTML out, and it shows here.');
    }
    return convertShortcodes(content, conversion, {
      page: data,
      site: fieldsAt(this.#config, 'params'),
      templateOf,
    });
  }

  /** Only settings that are known to be for Goldmark tell: the converter before it kept HTML. */
  get #omitsHtml(): boolean {
    const usesGoldmark = valueAt(this.#config, 'markup') !== undefined || this.folder.has('hugo.toml');
    return usesGoldmark && !flagAt(this.#config, 'markup.goldmark.renderer.unsafe');
  }

  /** The keys of the site's own kinds of tag. Early versions called them indexes. */
  get #taxonomies(): string[] {
    const keys = ['taxonomies', 'indexes'].flatMap((key) => Object.values(fieldsAt(this.#config, key)));
    return keys.map(String).filter((key) => !/^authors?$/.test(key));
  }

  #addressesOf(
    { data }: Post,
    {
      usual,
      parts,
      language,
      prefix,
    }: { usual: string; parts: PermalinkParts; language: string; prefix: string },
  ): Pick<Placement, 'addresses' | 'doubt'> {
    const section = parts.sections?.[0] ?? '/';
    const patterns = [`languages.${language}.permalinks`, 'permalinks'].flatMap((key) => [
      `${key}.page`,
      key,
    ]);
    const pattern = patterns.map((key) => textAt(this.#config, `${key}.${section}`)).find(Boolean);
    const url = textAt(data, 'url');
    const aliases = textsAt(data, 'aliases').map((alias) =>
      /^(\/|https?:)/.test(alias) ? alias : join(prefix, '/', dirname(usual), alias),
    );
    const own = aliases.filter((alias) => alias.startsWith('/'));
    try {
      if (url) {
        const path = (url.startsWith('/') ? '' : prefix) + expandPermalink(url, parts);
        return { addresses: [path, this.#urlize(path), ...own] };
      }
      const path = prefix + (pattern ? expandPermalink(pattern, parts) : `/${usual}`);
      const isUgly = flagAt(this.#config, 'uglyURLs') ?? flagAt(this.#config, `uglyURLs.${section}`);
      const paths = isUgly && !path.endsWith('.html') ? [path.replace(/\/?$/, '.html')] : [path];
      return { addresses: [...paths, ...paths.map((cased) => this.#urlize(cased)), ...own] };
    } catch {
      return {
        addresses: [`${prefix}/${usual}`, ...own],
        doubt: `The pattern ${url ?? pattern} has an unknown placeholder.`,
      };
    }
  }

  #whyDraft({ path, data, date = '' }: Post, location: Location): string | undefined {
    const { mount, inner, name, language } = location;
    // Hugo tests the whole path of each folder and file.
    const wholePaths = [...ancestorsOf(path).slice(1), path].map((part) => `/${part}`);
    if (this.#ignored.some((test) => wholePaths.some(test))) return 'The setting ignoreFiles leaves it out.';
    if (mount.excluded.some((test) => test(inner))) return 'Its mount excludes it.';
    // These are Hugo's other names for `publishDate`.
    const starts = ['pubdate', 'published'].map((key) => Date.parse(textAt(data, key) ?? ''));
    if (starts.some((start) => start > Date.now() && start > Date.parse(date) + DAY)) {
      return 'Its date of publication has not come.';
    }
    if (flagAt(data, 'headless')) return 'It is headless.';
    if (/^(never|link|false)$/.test(String(valueAt(data, 'build.render')))) {
      return 'Its build options give it no page.';
    }
    if (
      textsAt(this.#config, 'disableLanguages').includes(language) ||
      flagAt(this.#config, `languages.${language}.disabled`)
    ) {
      return 'Its language is turned off.';
    }
    if (this.#indexesAbove(location).some((index) => flagAt(index, 'draft'))) {
      return 'Its section is a draft.';
    }
    const bundles = ancestorsOf(inner).slice(1, name === 'index' ? -1 : undefined);
    const isResource = bundles.some((folder) => this.#indexAt(join(mount.folder, folder, 'index'), language));
    return isResource ? "It is part of another post's bundle, and had no page." : undefined;
  }

  #isTarget({ folders, name, language }: Location, target: unknown): boolean {
    const path = [...folders, name].join('/').toLowerCase();
    const facts = {
      // Hugo once matched the name of the file, and now matches the page's path.
      path: [`${path}.md`, path.replace(/\/_?index$/, '')],
      kind: [name === '_index' ? 'section' : 'page'],
      lang: [language],
      environment: ['production'],
    };
    return Object.entries(facts).every(([key, values]) => {
      const glob = textAt(target, key)?.toLowerCase();
      if (!glob) return true;
      const test = this.#globs.get(glob) ?? globTest(glob, { isWhole: true });
      this.#globs.set(glob, test);
      return values.some(test);
    });
  }

  /** The front matter of the lists that a file is in, from the home page down. It is empty for a folder without one. */
  #indexesAbove({ mount, inner, language }: Location): Fields[] {
    return ancestorsOf(inner).map(
      (folder) => this.#indexAt(join(mount.folder, folder, '_index'), language) ?? {},
    );
  }

  /** `path` has no extension. */
  #indexAt(path: string, language: string): Fields | undefined {
    const key = `${path}.${language}`;
    if (!this.#indexes.has(key)) {
      const file = this.folder.first(
        [key, path].flatMap((start) => CONTENT_TYPES.map((type) => `${start}.${type}`)),
      );
      try {
        this.#indexes.set(
          key,
          file === undefined ? undefined : { file, ...readDocument(this.folder, file).fields },
        );
      } catch (cause) {
        throw new Error(`${file} cannot be read, and may say that this is not public.`, { cause });
      }
    }
    return this.#indexes.get(key);
  }

  #locate(path: string): Location {
    const mount = this.#mounts.find(({ folder }) => pathBelow(folder, path) !== undefined) ?? {
      folder: '',
      section: '',
      excluded: [],
    };
    const inner = pathBelow(mount.folder, path) ?? path;
    const whole = withoutExtension(basename(inner));
    const suffix = /\.([\w-]+)$/.exec(whole)?.[1]?.toLowerCase();
    const isLanguage =
      suffix && (suffix === this.#mainLanguage || valueAt(this.#config, `languages.${suffix}`) !== undefined);
    return {
      mount,
      inner,
      name: isLanguage ? whole.slice(0, -suffix.length - 1) : whole,
      folders: foldersOf(join(mount.section, inner)),
      language: isLanguage ? suffix : (mount.language ?? this.#mainLanguage),
    };
  }

  /** Text as Hugo puts it into a path. */
  #urlize(text: string): string {
    const plain = flagAt(this.#config, 'removePathAccents')
      ? text
          .normalize('NFD')
          .replace(/\p{Mn}/gu, '')
          .normalize()
      : text;
    const path = plain
      .replace(/%(?![0-9a-f]{2})|[^\p{L}\p{Nd}\p{M}\s%./\\_#+~@-]/giu, '')
      .trim()
      .replace(/\s+/g, ' ')
      .replace(/ ?- ?| /g, '-');
    return flagAt(this.#config, 'disablePathToLower') ? path : path.toLowerCase();
  }
}

function hasHtmlBlock(markdown: string): boolean {
  const isInCode = codeFinder(markdown);
  return [...markdown.matchAll(/^<[a-z][a-z\d]*[\s>]/gim)].some(({ index }) => !isInCode(index));
}
