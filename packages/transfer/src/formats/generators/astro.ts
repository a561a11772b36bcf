import { dirname, join } from 'node:path';
import { slug as githubSlug } from 'github-slugger';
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

export class Astro implements Generator {
  readonly address: SiteAddress;
  readonly #config: string;
  readonly #source: string;
  /** The folders that the collections' loaders name. */
  readonly #collections: { name: string; folder: string }[];
  readonly #routes: { start: string; code: string }[];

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
    const definitions = withoutComments(folder.text(folder.first(files))).split(/\bconst /);
    this.#collections = definitions.flatMap((code) => {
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
    const draft = path.includes('/_') ? 'Astro leaves out names that start with an underscore.' : undefined;
    const route = pathBelow(join(this.#source, 'pages'), path);
    if (route) {
      return {
        addresses: this.#withEnding(`/${withoutExtension(route)}`.replace(/\/index$/, '')),
        draft,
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
