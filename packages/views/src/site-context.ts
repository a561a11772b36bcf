import type { Link, Settings } from '#config';
import type { Media } from '#core/media';
import type { Note } from '#core/notes';
import type { Profile } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { Citation } from '#webmention';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Assets } from './assets.js';
import type { Views } from './host-views.js';
import type { MenuItem } from './menu.js';
import type { DateFormats } from './parts/date-formats.js';
import type { Rendering } from './rendering/rendering.js';
import type { Strings } from './strings/en.js';

/** What every view may know. */
export interface SiteInfo {
  settings: Settings;
  urls: SiteUrls;
  assets: Assets;
  views: Views;
  dates: DateFormats;
  links: Link[];
  /** In the site's language. */
  strings: Strings;
  menu: MenuItem[];
  author: Profile;
  bioHtml?: string;
  /** Such as `@me@example.com`, while the site is a fediverse account. */
  handle?: string;
  /** The files that the notes on the page use, by id. */
  media?: Map<string, Media>;
  /** The texts of those that it shows whole, by the note's id. */
  renderings: Map<number, Rendering>;
  /** What those notes point at, by URL. */
  citations?: Map<string, Citation>;
  /** The pages will be files, without search, an admin or query strings. */
  isStatic?: boolean;
  /** Of the page being rendered, without the site's prefix. */
  path?: string;
  /** These three are for the owner only. */
  formToken?: string;
  flash?: string;
  /** How many responses are new. */
  unread?: number;
}

export const SiteContext = createContext<SiteInfo | undefined>(undefined);

export function useSite(): SiteInfo {
  const site = useContext(SiteContext);
  if (!site) throw new Error('A view was rendered outside renderView.');
  return site;
}

export function renderingFor({ renderings }: SiteInfo, note: Note): Rendering {
  const rendering = renderings.get(note.id);
  if (!rendering) throw new Error(`The text of note ${note.id} was not loaded for this page.`);
  return rendering;
}
