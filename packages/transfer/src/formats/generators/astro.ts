import { dirname, join } from 'node:path';
import { slug as githubSlug } from 'github-slugger';
import { keyFilteredBy } from './draft-filters.js';
import { textAt } from './fields.js';
import { siteAddressOf, type Generator, type Placement, type Post, type SiteAddress } from './generator.js';
import { settingIn, withoutComments } from './javascript.js';
import { foldersOf, HTML, pathBelow, tidyPath, withoutExtension } from './names.js';
import { looksLikePage } from './pages.js';
import type { SiteFolder } from './site-folder.js';

const TYPES = ['mjs', 'js', 'ts', 'mts', 'cjs'];
const CONFIG_FILES = TYPES.map((type) => `astro.config.${type}`);
/** A route with one parameter, which names a post. */
const POST_ROUTE = /^([^[]*)\[(?:\.\.\.)?(?:slug|id|post)\](?:\/index)?\.astro$/;

const DRAFT_BY_DEFAULT = /\bdraft : z [\w .()]{0,60}default \( true/;

export class Astro implements Generator {
  readonly address: SiteAddress;
  readonly #config: string;
  readonly #source: string;
  /** The folders that the collections' loaders name. */
  readonly #collections: { name: string; folder: string }[];
  /** The code that defines each collection. */
  readonly #definitions: string[];
  readonly #routes: { start: string; code: string }[];
  #code?: string;

  static isAt(folder: SiteFolder): boolean {
    return folder.first(CONFIG_FILES) !== undefined;
  }

  constructor(readonly folder: SiteFolder) {
    this.#config = withoutComments(folder.text(folder.first(CONFIG_FILES)));
    this.#source = tidyPath(settingIn(this.#config, 'srcDir') ?? 'src');
    this.address = siteAddressOf(settingIn(this.#config, 'site'), settingIn(this.#config, 'base') ?? '');
    const files = ['content.config', 'content/config'].flatMap((name) =>
      TYPES.map((type) => join(this.#source, `${name}.${type}`)),
    );
    this.#definitions = withoutComments(folder.text(folder.first(files))).split(/\bconst /);
    this.#collections = this.#definitions.flatMap((code) => {
      const base = settingIn(code, 'base');
      return base ? { name: code.slice(0, code.indexOf(' ')), folder: tidyPath(base) } : [];
    });
    const pages = join(this.#source, 'pages');
    this.#routes = [...folder.files(pages)].flatMap((path) => {
      const start = POST_ROUTE.exec(path.slice(pages.length))?.[1];
      return start ? { start, code: folder.text(path) } : [];
    });
  }

  holds(path: string): boolean {
    const folders = [this.#source, ...this.#collections.map(({ folder }) => folder)];
    return !HTML.test(path) && folders.some((folder) => pathBelow(folder, path) !== undefined);
  }

  place(post: Post): Placement {
    const { path, data } = post;
    const leftOut = path.includes('/_') ? 'Astro leaves out names that start with an underscore.' : undefined;
    const route = pathBelow(join(this.#source, 'pages'), path);
    if (route) {
      return {
        addresses: this.#withEnding(`/${withoutExtension(route)}`.replace(/\/index$/, '')),
        draft: leftOut,
        isPage: looksLikePage(post, route),
      };
    }
    const { name, folder } = this.#collectionOf(path);
    const inner = pathBelow(folder, path) ?? path;
    const fromPath = withoutExtension(inner)
      .split('/')
      .map((part) => githubSlug(part))
      .join('/')
      .replace(/\/index$/, '');
    const id = textAt(data, 'slug') ?? fromPath;
    const parts = { slug: id, sections: [name, ...foldersOf(inner)] };
    const isPage = looksLikePage(post, join(name, inner));
    const named = this.#routes.filter(
      ({ start, code }) =>
        ['"', "'"].some((quote) => code.includes(`(${quote}${name}${quote}`)) || start === `/${name}/`,
    );
    const draft = leftOut ?? this.#whyDraft(post, name, named);
    const start = named.find((candidate) => candidate.start === `/${name}/`)?.start ?? named[0]?.start;
    if (start) return { addresses: this.#withEnding(start + id), draft, isPage, parts };
    const guess = isPage ? '/' : (this.#routes[0]?.start ?? `/${name}/`);
    const isContent =
      /^(content|data)\//.test(pathBelow(this.#source, path) ?? 'content/') ||
      this.#collections.some((known) => known.folder === folder);
    return {
      addresses: this.#withEnding(guess + id),
      doubt: `No page in ${this.#source}/pages names its collection.`,
      draft: draft ?? (isContent ? undefined : 'It is neither a page nor in a collection.'),
      isPage,
      parts,
    };
  }

  keepsLineBreaks(): boolean {
    return this.#config.includes('remark-breaks');
  }

  convert({ content }: Post): string {
    return content;
  }

  #whyDraft({ data }: Post, collection: string, routes: { code: string }[]): string | undefined {
    const key = routes.map(({ code }) => keyFilteredBy(code, data)).find(Boolean);
    if (key) return `Its route seems to leave it out for its "${key}".`;
    // If no definition has the collection's name, any of them may be its own.
    const own = this.#definitions.filter((code) => code.startsWith(collection));
    const definitions = own.length > 0 ? own : this.#definitions;
    if (data.draft === undefined && definitions.some((code) => DRAFT_BY_DEFAULT.test(code))) {
      return 'Its collection makes drafts by default.';
    }
    const isUnused = this.#routes.length > 0 && routes.length === 0 && !this.#isNamedInCode(collection);
    return isUnused ? 'Nothing in the site shows its collection.' : undefined;
  }

  #isNamedInCode(collection: string): boolean {
    this.#code ??= [...this.folder.files(this.#source)]
      .filter((path) => /\.(astro|[jt]sx?)$/.test(path) && !/content[./]config\./.test(path))
      .map((path) => this.folder.text(path))
      .join('\n');
    return [`"${collection}"`, `'${collection}'`, `/${collection}/`].some((name) =>
      this.#code?.includes(name),
    );
  }

  #collectionOf(path: string): { name: string; folder: string } {
    const loaded = this.#collections.find(({ folder }) => pathBelow(folder, path) !== undefined);
    const [kind, name] = foldersOf(pathBelow(this.#source, path) ?? path);
    return (
      loaded ??
      (kind && name
        ? { name, folder: join(this.#source, kind, name) }
        : { name: kind ?? '', folder: dirname(path) })
    );
  }

  #withEnding(path: string): string[] {
    return settingIn(this.#config, 'format') === 'file' && path ? [`${path}.html`, path] : [`${path}/`];
  }
}
