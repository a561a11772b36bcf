import { dirname, join } from 'node:path';
import { unescape } from 'node:querystring';
import { mediaIdsIn, type BlobStore, type StoredBlob } from '#core/media';
import { pageSlugIn, type Note, type NoteService, type TagService } from '#core/notes';
import { escapeHtml } from '#core/rendering';
import type { SiteUrls } from '#core/site-urls';
import { FEED_FORMATS, OWN_STYLES, type Assets } from '#views';

const ICON = '/static/icon-192.png';

/** The feeds of other software, and ours that stand in for them. They are copies, since a static host cannot redirect. */
const OLD_FEEDS = { '/index.xml': '/feed.xml', '/rss.xml': '/feed.xml', '/atom.xml': '/feed.atom' };

export interface StaticSiteSource {
  /** The site itself, opened with the setting `isStatic`. */
  fetch: (request: Request) => Promise<Response>;
  notes: NoteService;
  tags: TagService;
  blobs: BlobStore;
  assets: Assets;
  urls: SiteUrls;
}

/** Takes the files of a static site, by paths such as `tag/travel/index.html`. A later one replaces an earlier one. */
export interface StaticOutput {
  /** `note` is given for a note's own page. */
  write(path: string, data: string | Uint8Array, note?: Note): Promise<void>;
  writeMedia(path: string, blob: StoredBlob): Promise<void>;
}

/** Writes what a visitor can reach as files, by asking the site's own routes. */
export class StaticSite {
  readonly #mediaIds = new Set<string>();

  constructor(
    private readonly source: StaticSiteSource,
    private readonly output: StaticOutput,
  ) {}

  async build(): Promise<void> {
    const { notes, assets, blobs, urls } = this.source;
    const reader = notes.as('visitor');
    const feedsAt = (base: string): string[] => FEED_FORMATS.map(({ file }) => `${base}/${file}`);
    const tags = (await reader.tags()).map(({ key }) => `/tag/${encodeURIComponent(key)}`);
    const months = (await reader.months()).map(({ month }) => `/archive/${month.replace('-', '/')}`);

    // First, so that a page of the site's own replaces a redirect at the same address.
    for await (const note of reader.all({ kind: 'all' })) {
      for (const address of oldAddressesOf(note)) await this.#redirect(address, urls.note(note));
    }
    await this.#renamedTags();
    for await (const note of reader.all({ kind: 'all' })) {
      const path = urls.note(note).slice(urls.to('').length);
      await this.#write(`${path}/index.html`, await this.#get(path), note);
    }
    for (const path of new Set([
      '',
      '/tags',
      '/archive',
      '/photos',
      ...tags,
      ...months,
      ...months.map(dirname),
    ])) {
      await this.#list(path);
    }
    const parts = (await this.#get('/sitemap.xml')).match(/\/sitemap-[\w-]+\.xml/g) ?? [];
    const styles = ['style.css', 'icon.svg', 'video.js', ...OWN_STYLES]
      .filter((name) => assets.get(name))
      .map((name) => `/static/${name}`);
    for (const path of [
      '/sitemap.xml',
      '/robots.txt',
      ...parts,
      ...styles,
      ...['', ...tags].flatMap(feedsAt),
    ]) {
      await this.#write(path, await this.#get(path));
    }
    for (const [path, file] of Object.entries(OLD_FEEDS)) await this.#write(path, await this.#get(file));
    await this.#write(ICON, new Uint8Array(await (await this.#ask(ICON)).arrayBuffer()));
    await this.#write('/404.html', await this.#get('/404.html', 404));

    for (const id of this.#mediaIds) {
      const blob = await blobs.get(id);
      if (blob) await this.output.writeMedia(`media/${blob.path}`, blob);
    }
  }

  /** A feed reader does not follow a page that redirects, so the old feeds are copies of the new ones. */
  async #renamedTags(): Promise<void> {
    const { tags, urls } = this.source;
    for (const { from } of await tags.storedRedirects()) {
      const to = await tags.successorOf(from);
      if (!to) continue;
      const oldPath = `/tag/${encodeURIComponent(from)}`;
      await this.#write(`${oldPath}/index.html`, redirectPage(urls.tag(to)));
      for (const { file } of FEED_FORMATS) {
        await this.#write(`${oldPath}/${file}`, await this.#get(`/tag/${encodeURIComponent(to)}/${file}`));
      }
    }
  }

  /** A static host ignores query strings, so the pages of a list get numbers. */
  async #list(path: string): Promise<void> {
    const pathOf = (page: number): string => (page === 1 ? `${path}/` : `${path}/page/${page}/`);
    for (let page = 1, query: string | undefined = ''; query !== undefined; page++) {
      const html = await this.#get((path || '/') + query);
      query = /<a rel="next" href="[^"?]*(\?before=[\w-]+)"/.exec(html)?.[1];
      const numbered = html.replace(
        /(rel="(prev|next|canonical)" href|"og:url" content)="[^"?]*\?(?:before|after)=[\w-]+"/g,
        (_, lead: string, rel?: string) => {
          return `${lead}="${this.source.urls.to(pathOf(page + Number(rel === 'next') - Number(rel === 'prev')))}"`;
        },
      );
      await this.#write(`${pathOf(page)}index.html`, numbered);
    }
  }

  async #redirect(address: string, to: string): Promise<void> {
    const { urls } = this.source;
    const old = URL.parse(address, urls.origin);
    if (!old || old.search) return;
    const path = urls.pathOf(urls.origin + old.pathname) ?? old.pathname;
    // An old address need not be one that a file system can hold.
    await this.#write(/\.html?$/.test(path) ? path : `${path}/index.html`, redirectPage(to)).catch(() => {});
  }

  async #get(path: string, expected = 200): Promise<string> {
    const body = await (await this.#ask(path, expected)).text();
    for (const id of mediaIdsIn(body)) this.#mediaIds.add(id);
    return body;
  }

  async #ask(path: string, expected = 200): Promise<Response> {
    const response = await this.source.fetch(new Request(this.source.urls.to(path)));
    if (response.status === expected) return response;
    await response.body?.cancel();
    throw new Error(`${path} answered ${response.status}. If the site changed meanwhile, build again.`);
  }

  #write(path: string, data: string | Uint8Array, note?: Note): Promise<void> {
    return this.output.write(join('/', unescape(path)).slice(1), data, note);
  }
}

function oldAddressesOf({ page, slug, formerSlugs, aliases = [] }: Note): string[] {
  const asPost = (page ? [...formerSlugs, slug] : formerSlugs).map((name) => `/note/${name}`);
  const asPage = page ? formerSlugs.map((name) => `/${name}`).filter(pageSlugIn) : [];
  return [...asPost, ...asPage, ...aliases];
}

function redirectPage(to: string): string {
  return `<!DOCTYPE html><meta charset="utf-8"><title>Moved</title><link rel="canonical" href="${escapeHtml(to)}"><meta http-equiv="refresh" content="0; url=${escapeHtml(to)}">`;
}
