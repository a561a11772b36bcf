import { unescape } from 'node:querystring';

/** What the site has been through, as far as it changes the meaning of an address. Each list has the oldest first. */
export interface SitePast {
  /** Where the site was served while the notes from `firstId` on were made. */
  homes: { firstId: number; home: string }[];
  /** A restore forgets notes, whose ids and slugs others may then take. So those from `firstId` on bear its mark. */
  restores: { firstId: number; mark: string }[];
  /** The home pages of the places where the site no longer is. */
  formerHomes: string[];
}

/** Every URL of the site is built here, from its configured address. */
export class SiteUrls {
  /** Ends in a slash. */
  readonly home: string;
  /** The path that all routes sit under, without the last slash. */
  readonly prefix: string;
  readonly origin: string;
  past: SitePast = { homes: [], restores: [], formerHomes: [] };

  /** `twinUrl` is the home page of the site's static copy, or for that copy the server's. */
  constructor(
    siteUrl: string,
    private readonly twinUrl?: string,
  ) {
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

  /** The note's first permalink, which neither a new slug nor a new address of the site changes. */
  feedId({ id, slug, formerSlugs }: { id: number; slug: string; formerSlugs: string[] }): string {
    const home = this.homeOf(id);
    const mark = this.restoreBefore(id);
    return `${home}note/${encodeURIComponent(formerSlugs[0] ?? slug)}${mark ? `#${mark}` : ''}`;
  }

  /** Where the site was served when a note was made. */
  homeOf(noteId: number): string {
    return this.past.homes.findLast(({ firstId }) => firstId <= noteId)?.home ?? this.home;
  }

  /** The id of the feed at this address: the address that it first had. */
  idOfFeed(url: string): string {
    return (this.past.homes[0]?.home ?? this.home) + url.slice(this.home.length);
  }

  /** The mark of the last restore before a note was made. */
  restoreBefore(noteId: number): string | undefined {
    return this.past.restores.findLast(({ firstId }) => firstId <= noteId)?.mark;
  }

  media({ path }: { path: string }): string {
    return this.to(`/media/${path}`);
  }

  tag(key: string, rest = ''): string {
    return this.to(`/tag/${encodeURIComponent(key)}${rest}`);
  }

  /** The site's own address for one in its static copy, at a former home or with another scheme. Others stay. */
  current(url: string): string {
    const bare = withoutScheme(url);
    // One may be in a folder of another.
    const [home] = [this.home, this.twinUrl ?? [], this.past.formerHomes]
      .flat()
      .map(withoutScheme)
      .filter((candidate) => bare.startsWith(candidate))
      .sort((a, b) => b.length - a.length);
    if (home === undefined) return url;
    const rest = bare.slice(home.length);
    const isOwn = home === withoutScheme(this.home);
    return this.home + (isOwn ? rest : rest.replace(/(^|\/)(index\.html)?(?=$|[?#])/, ''));
  }

  /** The route path of a URL, if it is one of the site's own. */
  pathOf(url: string): string | undefined {
    const parsed = URL.parse(this.current(url));
    if (parsed?.origin !== this.origin || !parsed.pathname.startsWith(`${this.prefix}/`)) return undefined;
    return parsed.pathname.slice(this.prefix.length);
  }

  slugOf(url: string): string | undefined {
    const encoded = /^\/notes?\/([^/]+)\/?$/.exec(this.pathOf(url) ?? '')?.[1];
    return encoded && unescape(encoded);
  }
}

function withoutScheme(url: string): string {
  return url.replace(/^https?:/, '');
}
