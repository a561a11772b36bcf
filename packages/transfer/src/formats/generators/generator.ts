// What the importer needs to know of the program that made a site from a folder.
import type { PermalinkParts } from '../permalink.js';
import type { Conversion } from '../templates/conversion.js';
import type { Fields } from './fields.js';
import type { SiteFolder } from './site-folder.js';

export interface SourceFile {
  /** From the site's root. */
  path: string;
  /** Its own front matter. */
  fields: Fields;
  hasFrontMatter: boolean;
  content: string;
}

export interface Post extends SourceFile {
  /** Its front matter, over all that it inherits from the site and its folders. */
  data: Fields;
  /** From its data or its name, as RFC 3339. */
  date?: string;
  /** The name of its file, or of the folder that it has to itself, without a date. */
  stem: string;
}

/** What the generator did with a file. */
export interface Placement {
  /** Its paths below the site's own, the true one first. */
  addresses: string[];
  /** Why the first address is only a guess. */
  doubt?: string;
  /** Why it was not public, or may not have been. */
  draft?: string;
  /** Why it is no post. */
  skipped?: string;
  isPage?: boolean;
  isUnlisted?: boolean;
  /** These replace what the front matter would give. */
  slug?: string;
  tags?: string[];
  /** For a post whose front matter has none. */
  title?: string;
  /** For a pattern that the owner gives. */
  parts?: Partial<PermalinkParts>;
}

export interface SiteAddress {
  /** The scheme and the host, if they are known. */
  origin?: string;
  /** The path that the site stood under, without a last slash. */
  base: string;
}

export interface Generator {
  readonly folder: SiteFolder;
  readonly address: SiteAddress;
  readonly timeZone?: string;
  /** True if no site is known, and there is only the folder. */
  readonly isPlain?: boolean;
  /** Whether a file is among the site's texts, and not its themes, packages or output. */
  holds(path: string): boolean;
  /** Why a file is no post, if its path alone says so. */
  exclusionOf?(path: string): string | undefined;
  /** Whether readers could get a file that is no text. */
  serves?(path: string): boolean;
  dataOf?(file: SourceFile): Fields;
  place(post: Post): Placement;
  keepsLineBreaks(post: Post): boolean;
  /** The post's text without the generator's own syntax. */
  convert(post: Post, conversion: Conversion): string;
}

/** From the site's address, and the path if a setting names that apart. */
export function siteAddressOf(url = '', base?: string): SiteAddress {
  const parsed = URL.parse(url.replace(/^\/\//, 'https://'));
  const origin = parsed && /^https?:$/.test(parsed.protocol) ? parsed.origin : undefined;
  const path = base ?? parsed?.pathname ?? (url.startsWith('/') ? url : '');
  const parts = (URL.parse(path)?.pathname ?? path).split('/').filter(Boolean);
  return { origin, base: parts.map((part) => `/${part}`).join('') };
}
