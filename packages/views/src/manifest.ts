import type { SiteInfo } from './site-context.js';

/** The web app manifest, with which a phone installs the site and offers it in its Share menu. */
export function webManifest({ settings, urls, assets, strings }: SiteInfo): object {
  const icon = (size: number, purpose: string): object => ({
    src: assets.href(`icon-${size}.png`),
    sizes: `${size}x${size}`,
    type: 'image/png',
    purpose,
  });
  const editor = urls.to('/admin/new');
  return {
    id: urls.home,
    name: settings.name,
    description: settings.description,
    lang: settings.language,
    start_url: urls.home,
    scope: urls.home,
    display: 'standalone',
    background_color: '#fcfaf6',
    theme_color: '#fcfaf6',
    icons: [icon(192, 'any'), icon(512, 'any'), icon(512, 'maskable')],
    shortcuts: [{ name: strings.menu.write, url: editor }],
    share_target: {
      action: editor,
      method: 'GET',
      enctype: 'application/x-www-form-urlencoded',
      params: { title: 'title', text: 'text', url: 'url' },
    },
  };
}
