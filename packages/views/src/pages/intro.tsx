import type { VNode } from 'preact';
import { smallCopyOf } from '../entry/attachments.js';
import { shortUrl } from '../entry/reference.js';
import { Replaceable } from '../parts/replaceable.js';
import { useSite } from '../site-context.js';

/** The owner's h-card, at the top of the home page. */
export function Intro(): VNode {
  const site = useSite();
  const { settings, urls, author, bioHtml, links, handle, strings } = site;
  const profiles = links.filter(({ rel }) => rel === 'me');
  return (
    <Replaceable name="intro" props={{}}>
      <header class="intro h-card">
        {author.photo && (
          <img class="u-photo" src={smallCopyOf(site, author.photo)} alt="" width={80} height={80} />
        )}
        <div>
          <h1>
            <a class="p-name u-url u-uid" href={urls.home} dir="auto">
              {author.name}
            </a>
          </h1>
          {bioHtml ? (
            <div class="p-note" dir="auto" dangerouslySetInnerHTML={{ __html: bioHtml }} />
          ) : (
            <p class="p-note" dir="auto">
              {settings.description}
            </p>
          )}
          {handle && (
            <p class="profiles">
              {strings.fediverse.follow}{' '}
              {/* The account's profile is this page, which Mastodon verifies by this link. */}
              <a class="handle" rel="me" href={urls.home} dir="ltr">
                {handle}
              </a>
            </p>
          )}
          {profiles.length > 0 && (
            <p class="profiles">
              {profiles.map(({ href }) => (
                <a rel="me" class={href.startsWith('mailto:') ? 'u-email' : undefined} href={href}>
                  {shortUrl(href.replace(/^mailto:/, ''))}
                </a>
              ))}
            </p>
          )}
        </div>
      </header>
    </Replaceable>
  );
}
