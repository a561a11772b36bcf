import { basename, dirname, join } from 'node:path';
import { readFields, type DateOptions } from '#core/documents';
import { aliasKey } from '#core/notes';
import { parseTime } from '#core/time';
import type { ReadOptions } from '../../import/candidate.js';
import { expandPermalink, hyphenated } from '../permalink.js';
import { textAt, textsAt } from './fields.js';
import type { GeneratorOf } from './find-generator.js';
import { readableFields } from './front-matter.js';
import type { Placement, Post, SourceFile } from './generator.js';
import { dayIn, HTML, MARKDOWN, nameOf, withoutDay, withoutExtension } from './names.js';
import { redirectTargetOf } from './non-posts.js';
import type { SiteFolder } from './site-folder.js';
import { readDocument, sourceFileOf } from './source-file.js';

export interface PlacedPost {
  post: Post;
  placement: Placement;
  /** Its whole paths on the old site, the true one first. */
  addresses: string[];
}

/** How many files of one name are looked at for a link. */
const MAX_NAMESAKES = 1000;

/** Knows the old address of every file of a site. It reads a file only when it is asked for it. */
export class SiteMap {
  readonly #folder: SiteFolder;
  readonly #addresses = new Map<string, string | undefined>();
  #stubs?: Map<string, string[]>;

  constructor(
    private readonly generatorOf: GeneratorOf,
    private readonly options: ReadOptions,
  ) {
    this.#folder = generatorOf('').folder;
  }

  dateOptionsOf(path: string): DateOptions {
    return { ...this.options, timeZone: this.generatorOf(path).timeZone ?? this.options.timeZone };
  }

  place(file: SourceFile): PlacedPost {
    const generator = this.generatorOf(file.path);
    const options = this.dateOptionsOf(file.path);
    const data = generator.dataOf?.(file) ?? file.fields;
    const named = join(basename(this.#folder.root), file.path);
    const day = dayIn(file.path) ?? (file.path.startsWith('index.') ? dayIn(named) : undefined);
    const stated = readFields(readableFields({ ...file, data }), options).input.published;
    const date = stated ?? (day && parseTime(day, options.timeZone));
    const post = { ...file, data, date, stem: withoutDay(nameOf(named)) };
    const placement = generator.place(post);

    const given = this.#givenAddresses(post, placement);
    const known = placement.addresses.map((path) => path.replace(/[?#]/g, encodeURIComponent));
    const { base } = generator.address;
    const whole = known.map((path) => join(base || '/', path));
    const isGuess = generator.isPlain || placement.doubt;
    // The new site may take the old one's place below its path, or stand at the root.
    const addresses = [...(isGuess ? [...given, ...whole] : [...whole, ...given]), ...(base ? known : [])];
    return { post, placement: given.length > 0 ? { ...placement, doubt: undefined } : placement, addresses };
  }

  /** The file that a link in the file `from` means: by its path from there or from any folder above, or by its name. */
  find(reference: string, from: string): string | undefined {
    const isText = !/\.\w{2,4}$/.test(reference) || MARKDOWN.test(reference) || HTML.test(reference);
    const beside = join(dirname(from), reference);
    if (!reference.startsWith('/') && this.#folder.first([beside])) return beside;
    const comparable = (path: string): string => {
      const bare =
        MARKDOWN.test(path) || HTML.test(path)
          ? withoutExtension(path).replace(/\/_?index(\.[a-z]{2})?$/, '')
          : path;
      return join('/', bare).replace(/\/$/, '').normalize().toLowerCase();
    };
    const wanted = comparable(reference);
    const name = basename(wanted);
    const paths = [
      ...this.#folder.filesNamed(name),
      ...(isText ? [] : this.#folder.filesNamed(withoutExtension(name))),
    ]
      .slice(0, MAX_NAMESAKES)
      .filter((path) => !(MARKDOWN.test(path) || HTML.test(path)) || this.generatorOf(path).holds(path))
      .sort((a, b) => sharedLength(b, from) - sharedLength(a, from) || a.length - b.length);
    const tails = (path: string): string[] => [comparable(path), comparable(path.replace('_posts/', ''))];
    return (
      paths.find((path) => comparable(path) === comparable(beside)) ??
      paths.find((path) => tails(path).some((tail) => tail.endsWith(wanted)))
    );
  }

  /** Undefined for a file that has none, or cannot be read. */
  addressOf(path: string): string | undefined {
    if (!this.#addresses.has(path)) this.#addresses.set(path, this.#read(path)?.addresses[0]);
    return this.#addresses.get(path);
  }

  /** The addresses of the files that only redirect to an address. */
  stubsFor(address: string): string[] {
    if (address === '/') return [];
    this.#stubs ??= this.#findStubs();
    return this.#stubs.get(aliasKey(address)) ?? [];
  }

  #findStubs(): Map<string, string[]> {
    const stubs = new Map<string, string[]>();
    const generator = this.generatorOf('');
    const { origin = 'http://old.invalid', base } = generator.address;
    for (const path of generator.isPlain ? [] : this.#folder.files()) {
      if (!(MARKDOWN.test(path) || HTML.test(path)) || !generator.holds(path)) continue;
      const stub = this.#read(path, /redirect|refresh|forward/i);
      const target = stub && !stub.placement.draft && redirectTargetOf(stub.post);
      const url = target && URL.parse(target, origin);
      if (!stub || !url || url.host !== new URL(origin).host) continue;
      const key = aliasKey(url.pathname.startsWith(`${base}/`) ? url.pathname : base + url.pathname);
      const addresses = stubs.get(key) ?? [];
      addresses.push(...stub.addresses);
      stubs.set(key, addresses);
    }
    return stubs;
  }

  /** Passes over a file that cannot be read, which the import reports when it comes to it. */
  #read(path: string, sign?: RegExp): PlacedPost | undefined {
    try {
      if (sign && !sign.test(this.#folder.text(path))) return undefined;
      return this.place(sourceFileOf(path, readDocument(this.#folder, path)));
    } catch {
      return undefined;
    }
  }

  /** By the owner's pattern. `:title` is the slug to Jekyll and the title to Hugo, so it may stand for either. */
  #givenAddresses({ data, date, stem, path }: Post, { parts, isPage }: Placement): string[] {
    const { permalink } = this.options;
    if (!permalink || isPage) return [];
    const statedSlug = textAt(data, 'slug');
    const categories = ['category', 'categories'].flatMap((key) => textsAt(data, key));
    const all = { slug: statedSlug ?? stem, statedSlug, filename: nameOf(path), categories, ...parts, date };
    const title = parts?.title ?? hyphenated(textAt(data, 'title')?.replace(/['’]/g, '') ?? all.slug);
    const paths = [all, { ...all, title }].map((variant) => expandPermalink(permalink, variant));
    return [...paths, ...paths.map((cased) => cased.toLowerCase().replaceAll(' ', '-'))];
  }
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return a.lastIndexOf('/', length - 1);
}
