import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { isNoteFile } from '#adapters-fs';
import { walk } from '#adapters-fs/disk';
import { readFields, splitFrontMatter, type DateOptions } from '#core/documents';
import { invalid } from '#core/errors';
import { LIMITS } from '#core/limits';
import { tagsOf } from '#core/notes';
import { textOf, valuesOf, withValues, type Properties } from '#core/properties';
import { formatTime } from '#core/time';
import { originOf, type Candidate, type Imported } from '../import/candidate.js';

/** What a site generator's folder holds besides the posts. */
const NOT_POSTS =
  /(^|\/)(node_modules|_site|_includes|_layouts)\/|^(themes|archetypes|vendor)\/|(^|\/)_index\.\w+$|^(readme|license|changelog|contributing)\.\w+$/i;
const CODE = /(^```[^]*?^```|`[^`\n]*`)/m;
const COVERS = ['image', 'cover', 'featured_image'];

/** One file, or a folder of them: plain, or as Jekyll, Hugo and Eleventy keep them. */
export async function* readMarkdown(path: string, options: DateOptions): AsyncIterable<Candidate> {
  const isFolder = (await stat(path)).isDirectory();
  const folder = isFolder ? path : dirname(path);
  // Given only the folder of the posts, the images are beside it.
  const root = /\/(_posts|content)(\/posts?|\/blog)?$/.test(folder)
    ? folder.replace(/\/(_posts|content)(\/\w+)?$/, '')
    : folder;
  // The end of a path is the same wherever the import starts, but translations of a post may share it.
  const taken = new Set<string>();
  function originFor(within: string, mark: string): string {
    const origin = originOf(within.split('/').slice(-2), mark);
    if (taken.has(origin)) return originOf(within, mark);
    taken.add(origin);
    return origin;
  }
  for await (const name of isFolder ? walk(path) : [basename(path)]) {
    const isPost = isNoteFile(name) || /\/_posts\/.*\.html$/.test(join(folder, name));
    if (isPost && !(isFolder && NOT_POSTS.test(name))) {
      yield { name, read: () => readFileOf(join(folder, name), root, options, originFor) };
    }
  }
}

async function readFileOf(
  path: string,
  root: string,
  options: DateOptions,
  originFor: (within: string, mark: string) => string,
): Promise<Imported> {
  const { size, mtimeMs } = await stat(path);
  if (size > 4 * LIMITS.bodyBytes) throw invalid('The file is too large to be a note.');
  const bytes = await readFile(path);
  const { fields = {}, isOwn, content } = splitFrontMatter(bytes);
  const { input, provenance } = readFields(fields, options);
  if (isOwn) {
    const origin =
      provenance.origin ??
      originOf(provenance.id, provenance.formerSlugs?.[0] ?? input.slug, input.published);
    return { input: { status: 'draft', ...input, content }, provenance: { ...provenance, origin } };
  }
  if (content.includes('\0')) throw invalid('The file is not text.');

  const within = path.slice(root.length).replace(/(\/index)?\.\w+$/i, '');
  const [, day, stem = ''] = /^(?:(\d{4}-\d\d-\d\d)-)?(.*)$/s.exec(basename(within || root)) ?? [];
  const published = input.published ?? day;
  const properties = input.properties ?? {};
  const covers = COVERS.flatMap((name) => valuesOf(properties, name)).filter(
    (value) => typeof value === 'string',
  );
  const drafts = /\/(_?drafts)\//i.exec(`/${basename(root)}${within}`)?.[1]?.toLowerCase();
  const slug = input.slug ?? stem.replaceAll('\\', '-');
  return {
    input: {
      ...input,
      slug,
      content: content
        .split(CODE)
        .map((part, i) => (i % 2 ? part : withoutTemplates(part)))
        .join(''),
      format: path.endsWith('.html') ? 'html' : undefined,
      status: drafts === '_drafts' || (drafts && !input.status) ? 'draft' : input.status,
      // Jekyll parts a string of tags at its spaces.
      tags: within.includes('/_posts/') ? spacedTags(fields, properties) : undefined,
      published: published ?? formatTime(mtimeMs, options.timeZone),
      properties: withValues(properties, { photo: [...valuesOf(properties, 'photo'), ...covers] }),
    },
    provenance: {
      aliases: [
        ...new Set([...(provenance.aliases ?? []), ...oldPaths(within, slug, published, fields)]),
      ].filter((alias) => alias !== '/'),
      origin: originFor(within, published ?? content),
    },
    file: path.slice(root.length),
    links: { folder: dirname(path), root },
  };
}

function spacedTags(fields: Record<string, unknown>, properties: Properties): string[] {
  const isSpaced = (name: string): boolean => [fields.tags, fields.categories].includes(name);
  return tagsOf({ properties }).flatMap(({ name }) => (isSpaced(name) ? name.split(/\s+/) : name));
}

/** Where the generators put a post by default. */
function oldPaths(
  within: string,
  slug: string,
  published: string | undefined,
  fields: Record<string, unknown>,
): string[] {
  if (!within.includes('/_posts/')) {
    const path = within.replace(/^\/(content|src)(?=\/)/, '');
    return path ? [`${path}/`, join(dirname(path), slug, '/')] : [];
  }
  const categories = valuesOf(fields, 'categories').flatMap(
    (value) =>
      textOf(value)
        ?.toLowerCase()
        .split(/[\s,]+/) ?? [],
  );
  const dated = `${published?.slice(0, 10).replaceAll('-', '/')}/${slug}`;
  return published
    ? [join('/', ...categories, dated), `/${dated}`].flatMap((path) => [`${path}.html`, `${path}/`])
    : [];
}

/** Replaces the template tags that stand between a post and its images. Other tags stay. */
function withoutTemplates(content: string): string {
  const attribute = (tag: string, name: string): string | undefined =>
    new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1];
  return content
    .replace(/\{\{ ?site\.(base)?url ?\}\}/g, '')
    .replace(/\{\{ ?["']([^"'\n]{1,500})["'] ?\| ?(?:relative_|absolute_)?url ?\}\}/g, '$1')
    .replace(
      /\{\{< ?figure( [^>]{1,2000})>\}\}/g,
      (_, tag: string) =>
        `![${attribute(tag, 'alt') ?? ''}](${attribute(tag, 'src')})${attribute(tag, 'caption')?.replace(/^/, '\n') ?? ''}`,
    );
}
