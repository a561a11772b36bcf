import type { Post, Span } from '#core/responses';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';

/** What a stranger wrote. A picture or a video is only linked, so that readers load nothing from the sender. */
export function ResponseText({ post: { text, body } }: { post: Post }): VNode | null {
  const paragraphs = body ?? (text ? [{ spans: [text] }] : []);
  if (paragraphs.length === 0) return null;
  return (
    <div class="p-content response-text">
      {paragraphs.map(({ spans, isQuote }) => {
        const paragraph = (
          <p dir="auto">{spans.map((span) => (typeof span === 'string' ? span : <Link {...span} />))}</p>
        );
        return [isQuote ? <blockquote>{paragraph}</blockquote> : paragraph, '\n'];
      })}
    </div>
  );
}

function Link({ text, url, kind }: Exclude<Span, string>): VNode {
  const { postTypes } = useSite().strings;
  return (
    <a href={url} rel="nofollow ugc">
      {kind ? `[${[postTypes[kind], text].filter(Boolean).join(': ')}]` : text}
    </a>
  );
}
