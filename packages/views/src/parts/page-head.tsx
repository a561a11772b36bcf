import type { VNode } from 'preact';
import { FEED_FORMATS } from '../feeds/formats.js';
import { useSite } from '../site-context.js';

interface PageHeadProps {
  url: string;
  title?: string;
  description?: string;
  image?: { url: string; alt: string };
  /** Makes it an article. */
  published?: string;
  /** Keeps search engines away. */
  unlisted?: boolean;
}

/** What search engines and link previews read. */
export function PageHead({ url, title, description, image, published, unlisted }: PageHeadProps): VNode {
  const { settings, author, handle } = useSite();
  const openGraph = {
    'og:type': published ? 'article' : 'website',
    'og:site_name': settings.name,
    'og:url': url,
    'og:title': title ?? settings.name,
    'og:description': description,
    'og:image': image?.url ?? author.photo,
    'og:image:alt': image?.alt,
    'article:published_time': published,
  };
  return (
    <>
      <link rel="canonical" href={url} />
      {description && <meta name="description" content={description} />}
      {handle && <meta name="fediverse:creator" content={handle} />}
      {unlisted && <meta name="robots" content="noindex" />}
      {Object.entries(openGraph).map(
        ([property, content]) => content && <meta property={property} content={content} />,
      )}
    </>
  );
}

/** `base` ends in a slash. */
export function FeedLinks({ base, title }: { base: string; title: string }): VNode {
  return (
    <>
      {FEED_FORMATS.map(({ file, type, label }) => (
        <link rel="alternate" type={type} title={`${title} (${label})`} href={base + file} />
      ))}
    </>
  );
}
