import { basename, dirname, extname, join } from 'node:path';
import { unescape } from 'node:querystring';
import { readFields, type Document } from '#core/documents';
import { valuesOf, withValues } from '#core/properties';
import { formatTime } from '#core/time';
import { originOf, type Imported, type ReadOptions, type Skipped } from '../../import/candidate.js';
import { replaceTargets } from '../../import/link-targets.js';
import type { Remark } from '../../import/report.js';
import { withoutMarkers } from '../templates/blocks.js';
import type { Conversion } from '../templates/conversion.js';
import { convertExtensions } from '../templates/markdown-extensions.js';
import { convertMdx } from '../templates/mdx.js';
import { convertScripts } from '../templates/scripts.js';
import { flagAt, textAt } from './fields.js';
import type { FileOrigins } from './file-origins.js';
import type { GeneratorOf } from './find-generator.js';
import { importedProperties, readableFields, whyDraft } from './front-matter.js';
import type { Post } from './generator.js';
import { HTML, MARKDOWN, OTHER_MARKUP, withoutExtension } from './names.js';
import { whyNoPost } from './non-posts.js';
import { SiteMap, type PlacedPost } from './site-map.js';
import { readDocument, sourceFileOf } from './source-file.js';

/** At a site's root, these tell the generator what to do. They often hold addresses and keys. */
const SETTINGS_FILE = /^[^/]+\.(ya?ml|toml|json|[cm]?[jt]s)$/;

/** Makes a post of each file of a site. */
export class PostReader {
  readonly #map: SiteMap;

  constructor(
    private readonly generatorOf: GeneratorOf,
    private readonly origins: FileOrigins,
    private readonly options: ReadOptions,
  ) {
    this.#map = new SiteMap(generatorOf, options);
  }

  /** Whether a file is a post, or near enough to one to be named if it is skipped. */
  isText(path: string): boolean {
    const generator = this.generatorOf(path);
    const isMarkup =
      MARKDOWN.test(path) || OTHER_MARKUP.test(path) || (HTML.test(path) && !generator.isPlain);
    // Editors keep their backups under such names.
    return isMarkup && !/(^|\/)[#~]/.test(path) && generator.holds(path);
  }

  /** A file that the owner has chosen by itself is never skipped. */
  read(path: string, { isChosen }: { isChosen: boolean }): Imported | Skipped {
    const generator = this.generatorOf(path);
    const { folder } = generator;
    const exclusion = generator.exclusionOf?.(path);
    if (exclusion && !isChosen) return { skipped: exclusion };
    if (OTHER_MARKUP.test(path)) {
      return { skipped: `Files of the type ${extname(path)} cannot be read. Convert it to Markdown.` };
    }
    const document = readDocument(folder, path);
    if (document.isOwn) return ownPost(document, this.options);

    const file = sourceFileOf(path, document);
    const { origin, earlierOrigins } = this.origins.of(join(folder.root, path), document);
    const placed = this.#map.place(file);
    const { post, placement } = placed;
    const skipped = placement.skipped ?? whyNoPost(post, placement, generator.isPlain);
    if (skipped && !isChosen) return { skipped };
    const draft = exclusion ?? placement.draft ?? whyDraft(post, basename(folder.root));
    const imported = this.#importedOf({ ...placed, placement: { ...placement, draft } });
    return { ...imported, provenance: { ...imported.provenance, origin }, earlierOrigins };
  }

  #importedOf({ post, placement, addresses }: PlacedPost): Imported {
    const { path } = post;
    const generator = this.generatorOf(path);
    const { folder, address: site } = generator;
    const options = this.#map.dateOptionsOf(path);
    const { input, provenance } = readFields(readableFields(post), options);
    const [address = '/'] = addresses;
    const remarks: Remark[] = [];
    const conversion = this.#conversionOf(post, address, (remark) => remarks.push(remark));
    const content = convertScripts(this.#contentOf(post, conversion), conversion.isHtml, remarks);

    const isPage = input.page ?? placement.isPage;
    const isDraft = Boolean(placement.draft) || input.status === 'draft';
    const isOwnDraft =
      isDraft && readFields(readableFields({ ...post, data: {} }), options).input.status === 'draft';
    const whyHidden =
      placement.draft ??
      (isDraft && !isOwnDraft ? "The site's settings or its folder make it one." : undefined);
    if (whyHidden) remarks.push({ kind: 'draft', detail: whyHidden });
    if (placement.doubt && !isDraft) {
      remarks.push({
        kind: 'address',
        detail: addresses[0] ? `${address} is a guess. ${placement.doubt}` : placement.doubt,
      });
    }
    const published = post.date ?? formatTime(folder.stats(path)?.mtimeMs ?? 0, options.timeZone);
    if (!post.date && !isPage) {
      remarks.push({ kind: 'date', detail: `It has the date of its file, ${published.slice(0, 10)}.` });
    }
    if (!isDraft && Date.parse(published) > Date.now()) {
      remarks.push({ kind: 'other', detail: `It stays hidden until its date, ${published.slice(0, 10)}.` });
    }

    const fillIn = (text: string): string =>
      text.includes('{{') ? generator.convert({ ...post, content: text }, conversion).trim() : text;
    const findCover = (name: string): string | undefined => {
      const inOwnFolder = ['cover', 'featured'].flatMap((stem) =>
        ['jpg', 'png', 'webp'].map((type) => join(dirname(path), `${stem}.${type}`)),
      );
      const hasOwnFolder = withoutExtension(path).endsWith('index') && !name.includes('/');
      const file = this.#map.find(name, path) ?? (hasOwnFolder ? folder.first(inOwnFolder) : undefined);
      return file && `/${file}`;
    };
    const properties = importedProperties(input.properties ?? {}, post.fields, content, {
      fillIn,
      findCover,
    });
    const names = valuesOf(properties, 'name');
    const stated = provenance.aliases ?? [];
    const aliases = [
      ...addresses,
      ...stated,
      ...stated.map((alias) => site.base + alias).filter((alias) => !/.https?:/.test(alias)),
    ];
    const isServed = (file: string): boolean =>
      !SETTINGS_FILE.test(file) && generator.serves?.(file) !== false;
    if (properties.location) remarks.push({ kind: 'other', detail: 'It shows its location.' });
    const pageSlug = isPage ? withoutExtension(basename(unescape(address))) : undefined;
    return {
      input: {
        ...input,
        content,
        format: conversion.isHtml ? 'html' : undefined,
        lineBreaks: input.lineBreaks ?? (conversion.isHtml || generator.keepsLineBreaks(post)),
        slug: (input.slug ?? (pageSlug || placement.slug || post.stem)).replaceAll('\\', '-'),
        status: isDraft ? 'draft' : input.status,
        visibility: input.visibility ?? (placement.isUnlisted ? 'unlisted' : undefined),
        page: isPage,
        published,
        tags: placement.tags && [...new Set(placement.tags.map((tag) => tag.trim()).filter(Boolean))],
        properties: withValues(properties, {
          name: names.length > 0 ? names : [placement.title ?? []].flat(),
        }),
      },
      provenance: {
        aliases: [...new Set([...aliases, ...this.#map.stubsFor(address)])].filter((alias) => alias !== '/'),
      },
      oldUrl: (site.origin ?? '') + address,
      file: `/${path}`,
      links: { folder: dirname(join(folder.root, path)), root: folder.root, isServed },
      remarks,
    };
  }

  #contentOf(post: Post, conversion: Conversion): string {
    const content = withoutMarkers(post.content);
    const withoutComponents = /\.mdx$/i.test(post.path)
      ? convertMdx(content, post.data, conversion)
      : content;
    const text = this.generatorOf(post.path).convert({ ...post, content: withoutComponents }, conversion);
    if (conversion.isHtml) return text;
    const hasMaths = ['math', 'mathjax', 'katex', 'use_math'].some((key) => flagAt(post.data, key));
    const markdown = convertExtensions(text, { hasMaths });
    // Some themes put a folder before the address of each picture.
    const pictures = textAt(post.data, 'media_subpath') ?? textAt(post.data, 'img_path');
    if (!pictures && !/\.(md|markdown|mdx)\b/i.test(markdown)) return markdown;
    return replaceTargets(markdown, 'markdown', ({ address, isShown }) => {
      if (/^(\w+:|\/\/)/.test(address)) return undefined;
      if (isShown) return pictures && join(pictures, address).replace(/\s/g, escapeInLink);
      return MARKDOWN.test(address.replace(/#.*/s, '')) ? conversion.linkTo(unescape(address)) : undefined;
    });
  }

  #conversionOf({ path }: Post, address: string, remark: (remark: Remark) => void): Conversion {
    const site = this.generatorOf(path).address;
    const linkTo = (reference: string, { isQuiet = false } = {}): string | undefined => {
      const [name = '', fragment] = reference.split('#');
      const file = name ? this.#map.find(name, path) : path;
      const isText = file && (MARKDOWN.test(file) || HTML.test(file));
      const target = isText ? this.#map.addressOf(file) : file && `${site.base}/${file}`;
      if (!target && !isQuiet) {
        remark({ kind: 'other', detail: `It links to ${name}, which is not in the folder.` });
      }
      return (
        target && (name ? target : '').concat(fragment ? `#${fragment}` : '').replace(/[\s()]/g, escapeInLink)
      );
    };
    return {
      address,
      site,
      isHtml: HTML.test(path),
      linkTo,
      leftOver: (detail) => remark({ kind: 'template', detail }),
    };
  }
}

function escapeInLink(character: string): string {
  return { '(': '%28', ')': '%29' }[character] ?? encodeURIComponent(character);
}

/** A file that StarPunk wrote says all there is to know. */
function ownPost({ fields = {}, content }: Document, options: ReadOptions): Imported {
  const { input, provenance } = readFields(fields, options);
  const origin =
    provenance.origin ?? originOf(provenance.id, provenance.formerSlugs?.[0] ?? input.slug, input.published);
  return { input: { status: 'draft', ...input, content }, provenance: { ...provenance, origin } };
}
