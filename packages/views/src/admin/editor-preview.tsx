import { headingOf, tagsOf, titleLineOf, type Note } from '#core/notes';
import type { VNode } from 'preact';
import { Attachments } from '../entry/attachments.js';
import { summaryOf } from '../entry/entry.js';
import { Responses } from '../entry/responses.js';
import { renderView } from '../render-view.js';
import type { SiteInfo } from '../site-context.js';

/** The editor's preview of a note. `text` is the note's text as HTML, with its title line if it has one. */
export function previewHtml(site: SiteInfo, note: Note, text: string): string {
  return renderView(site, <Preview note={note} text={text} />);
}

function Preview({ note, text }: { note: Note; text: string }): VNode {
  const title = !titleLineOf(note) && headingOf(note);
  const summary = summaryOf(note);
  return (
    <article class="entry">
      <Responses note={note} />
      {title && <h2 dir="auto">{title}</h2>}
      {summary && (
        <p class="p-summary prose" dir="auto">
          {summary}
        </p>
      )}
      <div class="e-content prose" dir="auto" dangerouslySetInnerHTML={{ __html: text }} />
      <Attachments note={note} />
      <p class="byline">
        {tagsOf(note).map(({ name }) => (
          <span class="tag" dir="auto">
            {name}
          </span>
        ))}
      </p>
    </article>
  );
}
