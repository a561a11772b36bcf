import { unescape } from 'node:querystring';

/** Every URL of the site is built here, from its configured address. */
export class SiteUrls {
  /** Ends in a slash. */
  readonly home: string;
  /** The path that all routes sit under, without the last slash. */
  readonly prefix: string;
  readonly origin: string;
  readonly #copyUrl?: string;

  /** `copyUrl` is the home page of a static copy of the site. */
  constructor(siteUrl: string, copyUrl?: string) {
    this.#copyUrl = copyUrl;
    const { origin, pathname } = new URL(siteUrl);
    this.origin = origin;
    this.prefix = pathname.replace(/\/$/, '');
    this.home = `${origin}${this.prefix}/`;
  }

  /** For a path such as `/admin`. Parameters without a value are left out. */
  to(path: string, query: Record<string, string | undefined> = {}): string {
    const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
    const search = given.length > 0 ? `?${new URLSearchParams(given).toString()}` : '';
    return `${this.origin}${this.prefix}${path}${search}`;
  }

  note({ slug, page }: { slug: string; page?: boolean }): string {
    return this.to(`${page ? '' : '/note'}/${encodeURIComponent(slug)}`);
  }

  /** The note's first permalink, which a change of slug leaves alone. */
  feedId(note: { slug: string; formerSlugs: string[] }): string {
    return this.note({ slug: note.formerSlugs[0] ?? note.slug });
  }

  media({ path }: { path: string }): string {
    return this.to(`/media/${path}`);
  }

  tag(key: string, rest = ''): string {
    return this.to(`/tag/${encodeURIComponent(key)}${rest}`);
  }

  /** The site's own address for one in its static copy. Any other stays as it is. */
  fromCopy(url: string): string {
    const copy = this.#copyUrl?.replace(/^https?:/, '');
    const bare = url.replace(/^https?:/, '');
    if (!copy || !bare.startsWith(copy)) return url;
    // One of the two may be in a folder of the other.
    if (url.startsWith(this.home) && this.home.length >= (this.#copyUrl ?? '').length) return url;
    return this.home + bare.slice(copy.length).replace(/(^|\/)(index\.html)?(?=$|[?#])/, '');
  }

  /** The route path of a URL, if it is on this site or in its static copy. */
  pathOf(url: string): string | undefined {
    const parsed = URL.parse(this.fromCopy(url));
    if (parsed?.origin !== this.origin || !parsed.pathname.startsWith(`${this.prefix}/`)) return undefined;
    return parsed.pathname.slice(this.prefix.length);
  }

  slugOf(url: string): string | undefined {
    const encoded = /^\/notes?\/([^/]+)\/?$/.exec(this.pathOf(url) ?? '')?.[1];
    return encoded && unescape(encoded);
  }
}
