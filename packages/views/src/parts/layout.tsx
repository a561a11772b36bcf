import type { ComponentChildren, VNode } from 'preact';
import { FEED_FORMATS } from '../feeds/formats.js';
import { useSite, type SiteInfo } from '../site-context.js';
import { FeedLinks } from './page-head.js';
import { Replaceable } from './replaceable.js';

const RIGHT_TO_LEFT = /^(ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)(-|$)/;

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
  sections = publicSections(useSite()),
  footer = <PublicFooter />,
  children,
}: LayoutProps): VNode {
  const { settings, urls, assets, links, path, flash } = useSite();
  const customStyle = assets.href('custom.css');
  return (
    <html lang={settings.language} dir={RIGHT_TO_LEFT.test(settings.language) ? 'rtl' : undefined}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title ? `${title} · ${settings.name}` : settings.name}</title>
        <link rel="stylesheet" href={assets.href('style.css')} />
        <link rel="icon" type="image/svg+xml" href={assets.href('icon.svg')} />
        {links.map((link) => (
          <link {...link} />
        ))}
        {head}
        <FeedLinks base={urls.home} title={settings.name} />
        {customStyle && <link rel="stylesheet" href={customStyle} />}
      </head>
      <body class={kind}>
        <Replaceable name="header" props={{}}>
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
        </Replaceable>
        <main>
          {flash && (
            <p class="notice" role="status">
              {flash}
            </p>
          )}
          {children}
        </main>
        {footer && (
          <Replaceable name="footer" props={{}}>
            <footer class="colophon">{footer}</footer>
          </Replaceable>
        )}
      </body>
    </html>
  );
}

function publicSections({ isStatic }: SiteInfo): Record<string, string> {
  return { Archive: '/archive', Tags: '/tags', Photos: '/photos', ...(!isStatic && { Search: '/search' }) };
}

function PublicFooter(): VNode {
  const { urls, isStatic } = useSite();
  return (
    <>
      {FEED_FORMATS.map(({ file, label }) => (
        <a href={urls.home + file}>{label}</a>
      ))}
      {!isStatic && (
        <a href={urls.to('/admin')} rel="nofollow">
          Admin
        </a>
      )}
    </>
  );
}
