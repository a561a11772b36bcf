import type { Media } from '#core/media/media';
import type { Profile } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import type { Citation } from '#webmention/reply-contexts';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Assets } from '../http/assets.js';
import type { Link, Settings } from '../settings/settings.js';
import type { DateFormats } from './date-formats.js';
import type { Views } from './replaceable.js';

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
