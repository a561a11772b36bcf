import type { EditorValues } from '#core/editor';
import type { Citation } from '#webmention';
import type { VNode } from 'preact';
import { render } from 'preact-render-to-string';
import { shortUrl } from '../entry/reference.js';

const RESPONSES = {
  'in-reply-to': 'Reply',
  'like-of': 'Like',
  'repost-of': 'Repost',
  'bookmark-of': 'Bookmark',
};

interface ResponseProps {
  values: EditorValues;
  citation?: Citation;
  /** The owner has pressed the button that shows the other page. */
  isAsked: boolean;
}

/** The fields that make a post a reply, like, repost or bookmark. */
export function ResponseFields({ values, citation, isAsked }: ResponseProps): VNode {
  return (
    <details class="response" open={values.target !== ''}>
      <summary>Reply, like, repost or bookmark</summary>
      <fieldset class="kinds">
        <legend class="visually-hidden">Kind of response</legend>
        {Object.entries(RESPONSES).map(([property, label]) => (
          <label>
            <input type="radio" name="response" value={property} checked={property === values.response} />
            {label}
          </label>
        ))}
      </fieldset>
      <div class="with-button">
        <input
          type="text"
          name="target"
          value={values.target}
          aria-label="The other page"
          placeholder="https://…"
          inputmode="url"
          autocapitalize="none"
          spellcheck={false}
        />
        <button type="submit" name="do" value="cite">
          Show
        </button>
      </div>
      <div class="other-page" aria-live="polite">
        {(citation || (isAsked && values.target)) && <OtherPage citation={citation} />}
      </div>
    </details>
  );
}

export function citationHtml(citation?: Citation): string {
  return render(<OtherPage citation={citation} />);
}

function OtherPage({ citation }: { citation?: Citation }): VNode {
  if (!citation) {
    return <p class="hint">That page could not be read. Your post will link to it all the same.</p>;
  }
  const { url, title, excerpt, author } = citation;
  return (
    <blockquote dir="auto">
      {title && (
        <p>
          <strong>{title}</strong>
        </p>
      )}
      {excerpt && <p>{excerpt}</p>}
      <p class="hint">
        <bdi>{author.name}</bdi> ·{' '}
        <a href={url} target="_blank" rel="noopener noreferrer">
          {shortUrl(url)}
        </a>
      </p>
    </blockquote>
  );
}
