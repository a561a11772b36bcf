import type { ComponentChildren, VNode } from 'preact';
import { useSite } from './site-context.js';

export interface LayoutProps {
  title?: string;
  head?: ComponentChildren;
  /** The class of the body. */
  kind?: string;
  /** The links in the masthead, as paths by label. */
  sections?: Record<string, string>;
  footer?: ComponentChildren;
  children: ComponentChildren;
}

export function Layout({
  title,
  head,
  kind,
  sections = {},
  footer = <PublicFooter />,
  children,
}: LayoutProps): VNode {
  const { settings, urls, assets, links, path, flash } = useSite();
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
      <body class={kind}>
        <header class="masthead">
          <a class="site-name" href={urls.home}>
            {settings.name}
          </a>
          {Object.keys(sections).length > 0 && (
            <nav aria-label="Site">
              {Object.entries(sections).map(([label, to]) => (
                <a href={urls.to(to)} aria-current={to === path ? 'page' : undefined}>
                  {label}
                </a>
              ))}
            </nav>
          )}
        </header>
        <main>
          {flash && (
            <p class="notice" role="status">
              {flash}
            </p>
          )}
          {children}
        </main>
        {footer && <footer class="colophon">{footer}</footer>}
      </body>
    </html>
  );
}

function PublicFooter(): VNode {
  const { urls } = useSite();
  return (
    <>
      <a href={urls.to('/feed.xml')}>RSS</a>
      <a href={urls.to('/admin')} rel="nofollow">
        Admin
      </a>
    </>
  );
}
