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
  author: { name: string; photo?: string; bio?: string };
}

export const SiteContext = createContext<SiteInfo | undefined>(undefined);

export function useSite(): SiteInfo {
  return useContext(SiteContext)!;
}
