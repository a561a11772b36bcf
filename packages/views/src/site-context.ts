import type { Link, Settings } from '#config';
import type { Media } from '#core/media';
import type { Profile } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { Citation } from '#webmention';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Assets } from './assets.js';
import type { Views } from './host-views.js';
import type { DateFormats } from './parts/date-formats.js';

/** What every view may know. */
export interface SiteInfo {
  settings: Settings;
  urls: SiteUrls;
  assets: Assets;
  views: Views;
  dates: DateFormats;
  links: Link[];
  author: Profile;
  /** The files that the notes on the page use, by id. */
  media?: Map<string, Media>;
  /** What those notes point at, by URL. */
  citations?: Map<string, Citation>;
  /** The pages will be files, without search, an admin or query strings. */
  isStatic?: boolean;
  /** Of the page being rendered, without the site's prefix. */
  path?: string;
  /** These two are for the owner only. */
  formToken?: string;
  flash?: string;
}

export const SiteContext = createContext<SiteInfo | undefined>(undefined);

export function useSite(): SiteInfo {
  return useContext(SiteContext)!;
}
