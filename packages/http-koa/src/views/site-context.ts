import type { Media } from '#core/media/media';
import type { Profile } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Assets } from '../http/assets.js';
import type { Link, Settings } from '../settings/settings.js';

/** What every view may know. */
export interface SiteInfo {
  settings: Settings;
  urls: SiteUrls;
  assets: Assets;
  links: Link[];
  author: Profile;
  /** The files that the notes on the page use, by id. */
  media?: Map<string, Media>;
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
