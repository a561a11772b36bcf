import type { ComponentChildren, VNode } from 'preact';
import { OWN_STYLES } from '../assets.js';
import { FEED_FORMATS } from '../feeds/formats.js';
import { useSite } from '../site-context.js';
import { FeedLinks } from './page-head.js';
import { Replaceable } from './replaceable.js';

const RIGHT_TO_LEFT = /^(ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)(-|$)/;

export interface LayoutProps {
  title?: string;
  head?: ComponentChildren;
  /** The class of the body. An `admin` page and a `dialog` are the owner's, and in English. */
  kind?: 'admin' | 'dialog' | 'permalink';
  /** What the masthead has beside the site's name. */
  navigation?: ComponentChildren;
  footer?: ComponentChildren;
  children: ComponentChildren;
}

export function Layout({
  title,
  head,
  kind,
  navigation = <Menu />,
  footer = <PublicFooter />,
  children,
}: LayoutProps): VNode {
  const { settings, urls, assets, links, flash, formToken } = useSite();
  const isPublic = kind !== 'admin' && kind !== 'dialog';
  const language = isPublic ? settings.language : 'en';
  // A slip in the CSS that was saved in the admin must not hide the form that mends it.
  const styles = OWN_STYLES.filter((name) => isPublic || name !== 'site.css');
  return (
    <html lang={language} dir={RIGHT_TO_LEFT.test(language) ? 'rtl' : undefined}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title ? `${title} · ${settings.name}` : settings.name}</title>
        <link rel="stylesheet" href={assets.href('style.css')} />
        <AppLinks />
        {links.map((link) => (
          <link {...link} />
        ))}
        {head}
        <FeedLinks base={urls.home} title={settings.name} />
        {styles.map((name) => assets.href(name)).map((href) => href && <link rel="stylesheet" href={href} />)}
      </head>
      <body class={kind}>
        <Replaceable name="header" props={{}}>
          <header class="masthead">
            <a class="site-name" href={urls.home} dir="auto">
              {settings.name}
            </a>
            {navigation}
          </header>
        </Replaceable>
        <main>
          {flash && (
            <p class="notice" role="status" lang="en">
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
        {formToken && isPublic && <WriteButton />}
      </body>
    </html>
  );
}

function AppLinks(): VNode {
  const { urls, assets, isStatic } = useSite();
  return (
    <>
      <link rel="icon" type="image/svg+xml" href={assets.href('icon.svg')} />
      <link rel="apple-touch-icon" href={assets.href('icon-192.png')} />
      {!isStatic && <link rel="manifest" href={`${urls.prefix}/manifest.webmanifest`} />}
    </>
  );
}

function Menu(): VNode | null {
  const { menu, urls, path = '', strings, isStatic } = useSite();
  const shown = menu.filter(({ isHidden, place }) => !isHidden && !(isStatic && place === 'search'));
  if (shown.length === 0) return null;
  return (
    <nav aria-label={strings.menu.label}>
      {shown.map(({ label, url }) => (
        <a href={url} aria-current={url === urls.to(path) ? 'page' : undefined} dir="auto">
          {label}
        </a>
      ))}
    </nav>
  );
}

function WriteButton(): VNode {
  const { urls, strings } = useSite();
  return (
    <nav class="write" aria-label={strings.menu.admin}>
      <a class="button primary" href={urls.to('/admin/new')}>
        {strings.menu.write}
      </a>
    </nav>
  );
}

function PublicFooter(): VNode {
  const { urls, strings, isStatic } = useSite();
  return (
    <>
      {FEED_FORMATS.map(({ file, label }) => (
        <a href={urls.home + file}>{label}</a>
      ))}
      {!isStatic && (
        <a href={urls.to('/admin')} rel="nofollow">
          {strings.menu.admin}
        </a>
      )}
    </>
  );
}
