import { basename, dirname, join } from 'node:path';
import { isObject, textOf } from '#core/properties';
import { toFlag } from '#core/text';
import type { Conversion } from '../templates/conversion.js';
import { convertLiquid, fillIn } from '../templates/liquid.js';
import { keyDroppedBy } from './draft-filters.js';
import { fieldsAt, flagAt, merged, textAt, textsAt, type Fields } from './fields.js';
import {
  siteAddressOf,
  type Generator,
  type Placement,
  type Post,
  type SiteAddress,
  type SourceFile,
} from './generator.js';
import { Code, settingIn, withoutComments } from './javascript.js';
import {
  ancestorsOf,
  foldersOf,
  pathBelow,
  REPOSITORY_FILE,
  tidyPath,
  withoutDay,
  withoutExtension,
} from './names.js';
import { looksLikePage } from './pages.js';
import { ignoreTest, type PathTest } from './patterns.js';
import type { SiteFolder } from './site-folder.js';

const SCRIPT_TYPES = ['js', 'cjs', 'mjs'];
const CONFIG_FILES = [
  '.eleventy.js',
  '.eleventy.cjs',
  ...SCRIPT_TYPES.map((type) => `eleventy.config.${type}`),
];
/** From the weakest to the strongest. */
const DATA_ENDINGS = [
  'json',
  'yaml',
  'yml',
  '11tydata.json',
  '11tydata.yaml',
  ...SCRIPT_TYPES.map((type) => `11tydata.${type}`),
];
/** Tags that gather a collection, and say nothing of a post's subject. */
const COLLECTION_TAG = /^(posts?|pages?|all|nav)$/i;
const INHERITED_COLLECTION_TAG = /^(blog|blogposts?|articles?|notes?|feed|writing)$/i;

export class Eleventy implements Generator {
  readonly address: SiteAddress;
  /** Its settings and the files that they import, as text. */
  readonly #code: string;
  readonly #input: string;
  readonly #dataFolder: string;
  readonly #notTexts: string[];
  readonly #isIgnored: PathTest;

  static isAt(folder: SiteFolder): boolean {
    return (
      folder.first([...CONFIG_FILES, '.eleventyignore']) !== undefined ||
      /"@11ty\/eleventy"/.test(folder.text('package.json'))
    );
  }

  constructor(readonly folder: SiteFolder) {
    const config = withoutComments(folder.text(folder.first(CONFIG_FILES)));
    const imported = [...config.matchAll(/(?:from|require \() ["'](\.\/[^"']+)["']/g)]
      .slice(0, 50)
      .map(([, path = '']) => folder.first([path, `${path}.js`, `${path}/index.js`]));
    this.#code = [config, ...imported.map((path) => withoutComments(folder.text(path)))].join(' ');
    const dirs = /\bdir["']? [:=] \{[^}]*/.exec(config)?.[0] ?? '';
    const dir = (key: string, setter: string): string | undefined =>
      settingIn(dirs, key) ?? new RegExp(`set${setter}Directory \\( ["']([^"']*)`).exec(config)?.[1];
    this.#input = tidyPath(
      dir('input', 'Input') ?? /--input[= ]([\w./-]+)/.exec(folder.text('package.json'))?.[1],
    );
    const inInput = (path: string): string => tidyPath(join(this.#input, path));
    this.#dataFolder = inInput(dir('data', 'Data') ?? '_data');
    const parts = [dir('includes', 'Includes') ?? '_includes', dir('layouts', 'Layouts') ?? '_layouts'].map(
      inInput,
    );
    this.#notTexts = [...parts, this.#dataFolder, tidyPath(dir('output', 'Output') ?? '_site')].filter(
      (path) => path !== this.#input,
    );

    const linesOf = (path: string): string[] => folder.text(path).split('\n');
    const usesGit = !config.includes('setUseGitIgnore ( false');
    this.#isIgnored = ignoreTest([
      ...(usesGit ? linesOf('.gitignore') : []),
      ...linesOf('.eleventyignore'),
      ...linesOf(inInput('.eleventyignore'))
        .filter((line) => /^[^#!\s]/.test(line))
        .map((line) => `/${join(this.#input, line)}`),
      ...[...this.#code.matchAll(/\bignores \. add \( ["'`]([^"'`]+)/g)].map(([, glob = '']) => glob),
    ]);
    const url = ['site', 'metadata', 'meta'].map((name) => textAt(this.#global(name), 'url')).find(Boolean);
    this.address = siteAddressOf(url, settingIn(config, 'pathPrefix') ?? '');
  }

  holds(path: string): boolean {
    const isBelow = (folder: string): boolean => pathBelow(folder, path) !== undefined;
    return isBelow(this.#input) && !this.#notTexts.some(isBelow) && !foldersOf(path).includes('node_modules');
  }

  exclusionOf(path: string): string | undefined {
    return REPOSITORY_FILE.test(basename(path)) ? 'It describes the repository.' : undefined;
  }

  dataOf({ path, fields }: SourceFile): Fields {
    const layers = [...this.#inherited(path), fields];
    const computed = layers.map((layer) => fieldsAt(layer, 'eleventyComputed'));
    // Code may give a default for the other fields, but only running it would tell.
    const stated = computed.map((layer) =>
      Object.entries(layer).filter(([key, value]) => key === 'permalink' || typeof value === 'boolean'),
    );
    const data = merged([...layers, ...stated.map((entries) => Object.fromEntries(entries))]);
    const given = merged(layers).permalink;
    // Code that computes a permalink mostly hands back the one that is given, and `false` always wins.
    const keepsGiven = toFlag(given) === false || (given !== undefined && data.permalink instanceof Code);
    const tags = layers.flatMap((layer) => textsAt(layer, 'tags'));
    return { ...data, permalink: keepsGiven ? given : data.permalink, tags };
  }

  place(post: Post): Placement {
    const { path, data, fields } = post;
    if (isObject(data.pagination)) return { addresses: [], skipped: 'It is a template for other pages.' };
    const inner = pathBelow(this.#input, path) ?? path;
    const isPage = looksLikePage(post, inner);
    const ownTags = textsAt(fields, 'tags');
    const isSubject = (tag: string): boolean =>
      !COLLECTION_TAG.test(tag) && (ownTags.includes(tag) || !INHERITED_COLLECTION_TAG.test(tag));
    return {
      ...this.#addressesOf(post, inner),
      draft: this.#whyDraft(post),
      isPage,
      isUnlisted: !isPage && flagAt(data, 'eleventyExcludeFromCollections'),
      tags: ['tags', 'categories', 'category']
        .flatMap((key) => textsAt(data, key))
        .flatMap((tag) => tag.split(/, */))
        .filter(isSubject),
      parts: { sections: foldersOf(inner) },
    };
  }

  keepsLineBreaks(): boolean {
    return /\bbreaks : true/.test(this.#code);
  }

  convert(post: Post, conversion: Conversion): string {
    const key = conversion.isHtml ? 'htmlTemplateEngine' : 'markdownTemplateEngine';
    const usual = this.#code.includes(`${key} : false`) ? '' : (settingIn(this.#code, key) ?? 'liquid');
    const override = post.data.templateEngineOverride;
    const engine =
      override === undefined ? (/\.(njk|liquid)$/.exec(post.path)?.[1] ?? usual) : (textOf(override) ?? '');
    if (!/njk|liquid/.test(engine)) return post.content;
    const scope = this.#scopeOf(post, conversion.address);
    return convertLiquid(post.content, conversion, {
      scope,
      isEleventy: true,
      isNunjucks: engine.includes('njk'),
    });
  }

  #whyDraft({ path, data }: Post): string | undefined {
    if (this.#isIgnored(path)) return 'Eleventy was told to ignore it.';
    if (toFlag(data.permalink) === false) return 'Its permalink is false.';
    const key = keyDroppedBy(this.#code, data);
    if (key) return `A preprocessor seems to drop it for its "${key}".`;
    const isInDoubt = ['draft', 'published', 'private', 'hidden'].some((name) => data[name] instanceof Code);
    return isInDoubt ? 'Code decides whether it is public.' : undefined;
  }

  #addressesOf(post: Post, inner: string): Pick<Placement, 'addresses' | 'doubt'> {
    const folders = foldersOf(inner);
    const name = withoutExtension(basename(inner));
    const usual = join('/', ...folders, name === 'index' || name === folders.at(-1) ? '' : name, '/');
    const { permalink } = post.data;
    if (!permalink || toFlag(permalink) !== undefined) return { addresses: [usual] };
    const template = permalink instanceof Code ? templateIn(permalink.source) : textOf(permalink);
    const filled = template && fillIn(template, this.#scopeOf(post, usual));
    const addresses = [filled ? join('/', filled.trim()).replace(/\/index\.html$/, '/') : usual];
    const isKnown = filled && !(permalink instanceof Code);
    return { addresses, doubt: isKnown ? undefined : 'Code works out its permalink, and is never run.' };
  }

  #scopeOf({ path, data, date }: Post, url: string): (name: string) => unknown {
    const inner = pathBelow(this.#input, path) ?? path;
    const name = withoutDay(withoutExtension(basename(inner)));
    const fileSlug = name === 'index' ? withoutDay(foldersOf(inner).at(-1) ?? '') : name;
    const page = {
      url,
      date,
      fileSlug,
      filePathStem: join('/', dirname(inner), name),
      inputPath: `./${path}`,
      outputFileExtension: 'html',
    };
    const variables = new Map(Object.entries({ ...data, page }));
    return (key) => variables.get(key) ?? this.#global(key);
  }

  /** The data of the site, of each folder above a file and of the file itself, from the weakest. */
  #inherited(path: string): Fields[] {
    const folders = ancestorsOf(path).filter(
      (folder) => folder !== '' && pathBelow(this.#input, `${folder}/`) !== undefined,
    );
    const starts = new Set([
      ...folders.map((folder) => join(folder, basename(folder))),
      withoutExtension(path),
    ]);
    const files = [...starts].flatMap((start) => DATA_ENDINGS.map((ending) => `${start}.${ending}`));
    const globals = ['permalink', 'eleventyComputed']
      .map((key) => [key, this.#global(key)])
      .filter(([, value]) => value !== undefined);
    const layers = files.filter((file) => this.folder.has(file)).map((file) => this.folder.data(file));
    // A module that cannot be read as text may set anything.
    const readable = layers.map((layer) => (layer instanceof Code ? fieldsIn(layer) : layer));
    return [Object.fromEntries(globals) as Fields, ...readable.filter(isObject)];
  }

  #global(name: string): unknown {
    const files = ['json', 'yaml', 'yml', ...SCRIPT_TYPES].map((type) =>
      join(this.#dataFolder, `${name}.${type}`),
    );
    return this.folder.data(this.folder.first(files));
  }
}

function fieldsIn(code: Code): Fields {
  return Object.fromEntries(
    ['permalink', 'draft'].filter((key) => code.source.includes(key)).map((key) => [key, code]),
  );
}

/** The last template string of a function, as Liquid. */
function templateIn(source: string): string | undefined {
  return source
    .match(/`[^`]{1,500}`/g)
    ?.at(-1)
    ?.slice(1, -1)
    .replace(/\$\{(?:this\.)?(slug(?:ify)?)\(([\w.]+)\)\}/g, '{{ $2 | $1 }}')
    .replace(/\$\{([^}]*)\}/g, '{{ $1 }}')
    .replaceAll('{{ data.', '{{ ');
}
