import { basename, join } from 'node:path';
import { asList } from '#core/properties';
import { formatTime, isTimeZone } from '#core/time';
import { expandPermalink, hyphenated, JEKYLL_STYLES, type PermalinkParts } from '../permalink.js';
import type { Conversion } from '../templates/conversion.js';
import { convertKramdown } from '../templates/markdown-extensions.js';
import { convertLiquid } from '../templates/liquid.js';
import { fieldsAt, flagAt, merged, textAt, textsAt, valueAt, type Fields } from './fields.js';
import {
  siteAddressOf,
  type Generator,
  type Placement,
  type Post,
  type SiteAddress,
  type SourceFile,
} from './generator.js';
import {
  foldersOf,
  isPageName,
  MARKDOWN,
  pathBelow,
  REPOSITORY_FILE,
  tidyPath,
  withoutExtension,
} from './names.js';
import { globTest, type PathTest } from './patterns.js';
import type { SiteFolder } from './site-folder.js';

const CONFIG_FILES = ['_config.yml', '_config.yaml', '_config.toml'];
const NOT_TEXTS =
  /(^|\/)node_modules\/|^(_site|_includes|_layouts|_plugins|_sass|_data|_deploy|vendor|gemfiles)\//;
const POST_NAME = /^\d{2,4}-\d\d?-\d\d?-(.*)$/s;
/** What Jekyll works out for itself, and a template cannot be told here. */
const COMPUTED =
  /^(posts|pages|related_posts|static_files|documents|categories|tags|time|github|next|previous|content|excerpt|id|path)$/;

/** Jekyll, with Octopress and GitHub Pages. */
export class Jekyll implements Generator {
  readonly address: SiteAddress;
  readonly timeZone?: string;
  readonly #config: Fields;
  readonly #source: string;
  readonly #collections: Fields;
  readonly #excluded: PathTest[];
  readonly #included: PathTest[];
  readonly #defaults: { type?: string; applies: PathTest; values: Fields }[];
  readonly #isWholeSite: boolean;

  /** GitHub Pages builds a site that has no settings. */
  static isAt(folder: SiteFolder): boolean {
    const hasSitePart = (): boolean => ['_layouts', 'CNAME', 'Gemfile'].some((name) => folder.has(name));
    return folder.first(CONFIG_FILES) !== undefined || (folder.has('_posts') && hasSitePart());
  }

  constructor(readonly folder: SiteFolder) {
    const config = fieldsAt({ config: folder.data(folder.first(CONFIG_FILES)) }, 'config');
    this.#config = config;
    this.#isWholeSite = Jekyll.isAt(folder);
    this.#source = tidyPath(textAt(config, 'source') ?? textAt(config, 'source_dir'));
    const host = folder.text(join(this.#source, 'CNAME')).trim();
    const url = textAt(config, 'url') ?? (host && `https://${host}`);
    this.address = siteAddressOf(url, textAt(config, 'baseurl') ?? textAt(config, 'root'));
    const zone = textAt(config, 'timezone');
    this.timeZone = zone && isTimeZone(zone) ? zone : undefined;
    const listed = Object.fromEntries(textsAt(config, 'collections').map((name) => [name, {}]));
    this.#collections = { ...listed, ...fieldsAt(config, 'collections') };
    this.#excluded = textsAt(config, 'exclude')
      .flatMap((entry) => entry.split(/,\s*/))
      .map(entryTest);
    this.#included = textsAt(config, 'include').map(entryTest);
    this.#defaults = asList(config.defaults ?? [])
      .map((entry) => ({
        path: tidyPath(textAt(entry, 'scope.path')),
        type: textAt(entry, 'scope.type'),
        entry,
      }))
      // The longer path wins, then the scope with a type, then the later one.
      .sort((a, b) => a.path.length - b.path.length || Number(Boolean(a.type)) - Number(Boolean(b.type)))
      .map(({ path, type, entry }) => ({
        type,
        applies: path ? globTest(path) : () => true,
        values: fieldsAt(entry, 'values'),
      }));
  }

  holds(path: string): boolean {
    const inner = pathBelow(this.#source, path);
    const destination = tidyPath(textAt(this.#config, 'destination')) || '_site';
    return inner !== undefined && !NOT_TEXTS.test(inner) && pathBelow(destination, path) === undefined;
  }

  exclusionOf(path: string): string | undefined {
    return this.#typeOf(path) ? undefined : this.#whyLeftOut(path);
  }

  serves(path: string): boolean {
    // A plug-in publishes what is in `_assets`.
    return this.#inner(path).startsWith('_assets/') || !this.#whyLeftOut(path);
  }

  dataOf({ path, fields }: SourceFile): Fields {
    const type = this.#typeOf(path) ?? 'pages';
    const types = [undefined, type, type.replace(/s$/, ''), ...(type === 'drafts' ? ['posts'] : [])];
    const paths = [this.#inner(path), this.#inCollections(path)];
    const defaults = this.#defaults.filter(
      (scope) => types.includes(scope.type) && paths.some(scope.applies),
    );
    return merged([...defaults.map(({ values }) => values), fields]);
  }

  place(post: Post): Placement {
    const { path, data } = post;
    const type = this.#typeOf(path);
    if (!type) return this.#placePage(post);
    const isPost = type === 'posts' || type === 'drafts';
    const name = withoutExtension(basename(path));
    const slug = textAt(data, 'slug') ?? POST_NAME.exec(name)?.[1]?.replace(/(?<!\.)\.+$/, '') ?? name;
    const inner = this.#inCollections(path);
    const folders = isPost ? foldersOf(inner.replace(/_(posts|drafts)\/.*/s, '')) : [];
    const categories = [...folders, ...wordsOf(data, 'category', 'categories')];
    const parts = {
      slug: hyphenated(slug),
      title: (slug.match(/[\p{M}\p{L}\p{Nd}._~!$&'()+,;=@]+/gu) ?? []).join('-'),
      filename: hyphenated(name),
      categories,
      collection: type,
      path: withoutExtension(inner.slice(inner.indexOf('/') + 1)).replace(/(^|\/)index$/, '$1'),
    };
    const stated = textAt(data, 'permalink') ?? textAt(valueAt(this.#collections, type), 'permalink');
    const pattern = stated ?? (isPost ? this.#style : `/:collection/:path${this.#suffix}`);
    const isGuess = !this.#isWholeSite && !stated && type === 'posts';
    const patterns = isGuess
      ? [
          pattern,
          '/:categories/:year/:month/:day/:title/',
          '/:year/:month/:day/:title.html',
          '/:year/:month/:day/:title/',
        ]
      : [pattern];
    return {
      doubt: isGuess ? 'There is no _config.yml.' : undefined,
      ...(isPost && !post.date ? { addresses: [] } : this.#addressesOf(post, patterns, parts)),
      draft: this.#whyDraft(path, type),
      isPage: !isPost && (!post.date || isPageName(post.stem)),
      tags: [...wordsOf(data, 'tag', 'tags'), ...categories].flatMap((tag) => tag.split(',')),
      parts,
    };
  }

  keepsLineBreaks(): boolean {
    const options = ['redcarpet.extensions', 'commonmark.options'].flatMap((key) =>
      textsAt(this.#config, key),
    );
    return (
      flagAt(this.#config, 'kramdown.hard_wrap') ??
      options.some((option) => /^hard_?(wrap|breaks)$/i.test(option))
    );
  }

  convert({ content, data, date }: Post, conversion: Conversion): string {
    const { origin = '', base } = this.address;
    const dataFile = (name: string): unknown =>
      this.folder.data(
        this.folder.first(
          ['yml', 'yaml', 'json'].map((type) => join(this.#source, '_data', `${name}.${type}`)),
        ),
      );
    const scope = {
      site: orNil({
        ...this.#config,
        url: origin,
        baseurl: base,
        data: dataFile,
        github: { url: origin + base, baseurl: base },
      }),
      page: orNil({ ...data, date, url: conversion.address.slice(base.length) }),
      jekyll: { environment: 'production' },
      root_url: base,
    };
    const templateOf = (name: string): string => this.folder.text(join(this.#source, '_includes', name));
    const hasLiquid = flagAt(data, 'render_with_liquid') !== false;
    const text = hasLiquid ? convertLiquid(content, conversion, { scope, templateOf }) : content;
    return conversion.isHtml ? text : convertKramdown(text);
  }

  get #style(): string {
    const style = textAt(this.#config, 'permalink') ?? 'date';
    return JEKYLL_STYLES.get(style) ?? style;
  }

  /** How the addresses of pages and collections end. */
  get #suffix(): string {
    return /(\/|:output_ext)$/.exec(this.#style)?.[0] ?? '';
  }

  #placePage(post: Post): Placement {
    const { data, hasFrontMatter } = post;
    const inner = this.#inner(post.path);
    if (REPOSITORY_FILE.test(inner) && !hasFrontMatter) {
      return { addresses: [], skipped: 'It describes the repository.' };
    }
    const name = withoutExtension(basename(inner));
    const usual = name === 'index' ? '/:path/' : `/:path/:basename${this.#suffix || '.html'}`;
    const parts = { slug: name, path: foldersOf(inner).join('/') };
    return {
      ...this.#addressesOf(post, [textAt(data, 'permalink') ?? usual], parts),
      draft:
        !hasFrontMatter && MARKDOWN.test(inner)
          ? 'Jekyll makes no page of a file without front matter.'
          : undefined,
      isPage: !(post.date && textAt(data, 'layout') === 'post') || isPageName(post.stem),
    };
  }

  #addressesOf(
    post: Post,
    patterns: string[],
    parts: PermalinkParts,
  ): Pick<Placement, 'addresses' | 'doubt'> {
    try {
      const dates = this.#datesOf(post);
      const paths = patterns.flatMap((pattern) =>
        dates.map((date) => expandPermalink(pattern, { ...parts, date })),
      );
      // GitHub Pages answers with and without the extension.
      const twins = paths
        .filter((path) => !path.endsWith('/'))
        .map((path) => (path.endsWith('.html') ? path.replace(/(index)?\.html$/, '') : `${path}.html`));
      const redirects = textsAt(post.data, 'redirect_from').filter((path) => !/^(\/|https?:)/.test(path));
      return { addresses: [...paths, ...twins, ...redirects.map((path) => `/${path}`)] };
    } catch {
      return {
        addresses: [],
        doubt: `The pattern ${patterns[0]} has a placeholder that Jekyll itself does not know.`,
      };
    }
  }

  /** The date as Jekyll puts it into an address, and as it is written: a site without a zone got its builder's. */
  #datesOf({ date, data }: Post): (string | undefined)[] {
    const written = textAt(data, 'date') ?? '';
    // YAML takes a whole time without an offset for UTC.
    const isUtc = /^\d{4}-\d\d-\d\d[ T]\d\d?:\d\d:\d\d$/.test(written);
    const hasOffset = /:\d\d(\.\d+)? ?([+-]\d|[A-Z]{3}|Z)/.test(written);
    if (!date || !(isUtc || hasOffset)) return [date];
    return [formatTime(Date.parse(isUtc ? `${date.slice(0, 19)}Z` : date), this.timeZone ?? 'UTC'), date];
  }

  #whyDraft(path: string, type: string): string | undefined {
    if (type === 'drafts') return 'It is in _drafts.';
    if (type === 'posts' && !POST_NAME.test(basename(path))) {
      return 'Jekyll publishes no post without a date in its name.';
    }
    const hasOutput = type === 'posts' || flagAt(valueAt(this.#collections, type), 'output');
    return hasOutput ? this.#whyLeftOut(path) : `The collection ${type} had no pages of its own.`;
  }

  #whyLeftOut(path: string): string | undefined {
    const inner = this.#inner(path);
    const isIncluded = (name: string): boolean => this.#included.some((test) => test(name));
    const isExcluded = this.#excluded.some((test) => test(inner));
    if (isExcluded && !textsAt(this.#config, 'include').includes(inner)) return '_config.yml excludes it.';
    const type = this.#typeOf(path);
    const names = inner.split('/');
    const isHidden = (name: string, i: number): boolean =>
      /^[_#~]/.test(name) &&
      name.slice(1) !== type &&
      !isIncluded(name) &&
      !this.#isIncludedPath(names.slice(0, i + 1));
    return names.some(isHidden) ? 'Jekyll leaves out names that start with an underscore.' : undefined;
  }

  #isIncludedPath(names: string[]): boolean {
    const path = names.join('/');
    return [...textsAt(this.#config, 'include'), textAt(this.#config, 'collections_dir') ?? '']
      .map(tidyPath)
      .includes(path);
  }

  /** `posts`, `drafts` or the name of a collection, which may be `pages`. A plain page has none. */
  #typeOf(path: string): string | undefined {
    const folders = foldersOf(this.#inCollections(path));
    if (folders.includes('_drafts')) return 'drafts';
    if (folders.includes('_posts')) return 'posts';
    const name = /^_(.+)/.exec(folders[0] ?? '')?.[1];
    return name && Object.hasOwn(this.#collections, name) ? name : undefined;
  }

  #inner(path: string): string {
    return pathBelow(this.#source, path) ?? path;
  }

  #inCollections(path: string): string {
    const inner = this.#inner(path);
    return pathBelow(tidyPath(textAt(this.#config, 'collections_dir')), inner) ?? inner;
  }
}

/** An entry of `exclude` or `include` is a glob, or the start of a path. */
function entryTest(entry: string): PathTest {
  const start = entry.replace(/^\.?\//, '');
  const matches = globTest(entry, { crossesSlashes: true });
  return (path) => (start !== '' && path.startsWith(start)) || matches(path);
}

/** Jekyll parts a string under the plural key at its spaces. */
function wordsOf(data: Fields, singular: string, plural: string): string[] {
  const many = valueAt(data, plural);
  return [
    ...textsAt(data, singular),
    ...(typeof many === 'string' ? many.split(/\s+/).filter(Boolean) : textsAt(data, plural)),
  ];
}

/** Looks up a variable of the site or the page. One that was never set is Liquid's nil. */
function orNil(fields: Fields): (name: string) => unknown {
  return (name) => {
    if (Object.hasOwn(fields, name)) return fields[name];
    return COMPUTED.test(name) ? undefined : null;
  };
}
