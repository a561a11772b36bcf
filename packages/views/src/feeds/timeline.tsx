import type { Presenter } from '#activitypub';
import { RESPONSE_PROPERTIES, targetOf, type Note } from '#core/notes';
import { valuesOf, withValues } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import type { VNode } from 'preact';
import { smallCopyOf } from '../entry/attachments.js';
import { Details } from '../entry/details.js';
import { summaryOf, Teaser } from '../entry/entry.js';
import { shortUrl } from '../entry/reference.js';
import { bookmarkTitleOf } from '../entry/responses.js';
import { renderView, withOwnMedia } from '../render-view.js';
import { currentLink } from '../rendering/former-links.js';
import { renderingFor, useSite } from '../site-context.js';
import type { SiteInfoLoader } from '../site-info-loader.js';

/** A longer text is sent as its opening, with a link. Servers refuse an activity of more than 1 MB. */
const MAX_HTML_LENGTH = 100_000;

/** The profile and the posts as the fediverse gets them. */
export class TimelinePresenter implements Presenter {
  constructor(private readonly siteInfo: SiteInfoLoader) {}

  async profile(): ReturnType<Presenter['profile']> {
    const site = await this.siteInfo.load([]);
    const { author, bioHtml, settings } = site;
    return {
      name: author.name === site.strings.defaults.author ? settings.name : author.name,
      bioHtml: bioHtml ?? `<p>${escapeHtml(settings.description)}</p>`,
      photo: author.photo && smallCopyOf(site, author.photo),
    };
  }

  async post(note: Note, parentUrl?: string): ReturnType<Presenter['post']> {
    const site = await this.siteInfo.load([note]);
    const { feed, images } = renderingFor(site, note);
    const summary = summaryOf(note);
    const lead = (
      <>
        <Targets note={note} except={parentUrl} />
        {/* The featured picture is among the attachments. */}
        <Details note={{ ...note, properties: withValues(note.properties, { featured: [] }) }} />
        {summary && !note.content && <p>{summary}</p>}
      </>
    );
    const text =
      feed.length <= MAX_HTML_LENGTH ? withOwnMedia(site, feed) : renderView(site, <Teaser note={note} />);
    return { html: renderView(site, lead) + text, images };
  }
}

/** What a post responds to, as bare links. The receiver makes its own preview of them. */
function Targets({ note, except }: { note: Note; except?: string }): VNode {
  const { strings, urls } = useSite();
  const { verbs } = strings;
  const lines = RESPONSE_PROPERTIES.flatMap((property) =>
    valuesOf(note.properties, property)
      .flatMap((value) => targetOf(value) ?? [])
      .filter((url) => url !== except)
      .map((url) => currentLink(url, urls))
      .map((url) => (
        <p>
          {verbs[property]} <a href={url}>{bookmarkTitleOf(note) ?? shortUrl(url)}</a>
        </p>
      )),
  );
  return <>{lines}</>;
}
