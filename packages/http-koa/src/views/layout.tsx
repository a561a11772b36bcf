import type { ComponentChildren, VNode } from 'preact';
import { useSite } from './site-context.js';

export interface LayoutProps {
  title?: string;
  head?: ComponentChildren;
  children: ComponentChildren;
}

export function Layout({ title, head, children }: LayoutProps): VNode {
  const { settings, urls, assets, links } = useSite();
  return (
    <html lang={settings.language}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title ? `${title} · ${settings.name}` : settings.name}</title>
        <link rel="stylesheet" href={assets.href('style.css')} />
        <link rel="alternate" type="application/rss+xml" title={settings.name} href={urls.to('/feed.xml')} />
        {links.map((link) => (
          <link {...link} />
        ))}
        {head}
      </head>
      <body>
        <header class="masthead">
          <a class="site-name" href={urls.home}>
            {settings.name}
          </a>
        </header>
        <main>{children}</main>
        <footer class="colophon">
          <a href={urls.to('/feed.xml')}>RSS</a>
        </footer>
      </body>
    </html>
  );
}
