import { hostOf, type Mention } from '#webmention';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';
import { useSite } from '../site-context.js';
import { lookUp } from '../strings/catalogue.js';

/** The responses that are shown as a row of faces. Each is also its microformats property. */
const ROWS = ['like', 'repost', 'bookmark'] as const;
const REL = 'nofollow ugc';

/** What other sites have said, for the inside of a note's h-entry. */
export function Conversation({ mentions }: { mentions: Mention[] }): VNode | null {
  const { responses } = useSite().strings;
  if (mentions.length === 0) return null;
  const ofType = (type: string): Mention[] => mentions.filter(({ post }) => post.type === type);
  const comments = mentions.filter(({ post }) => !ROWS.some((type) => type === post.type));
  return (
    <section class="conversation" aria-label={responses.label}>
      {ROWS.filter((type) => ofType(type).length > 0).map((type) => (
        <p class="faces">
          {responses[type]}
          {ofType(type).map((mention) => (
            <span class={`u-${type} h-cite`}>
              <a class="u-url" href={mention.post.url} rel={REL} title={mention.post.author.name}>
                <span class="p-author h-card">
                  <Face mention={mention} />
                  <span class="p-name visually-hidden">{mention.post.author.name}</span>
                  {mention.post.author.url && <data class="u-url" value={mention.post.author.url} />}
                </span>
              </a>
            </span>
          ))}
        </p>
      ))}
      {comments.map((mention) => (
        <Comment mention={mention} />
      ))}
    </section>
  );
}

function Comment({ mention }: { mention: Mention }): VNode {
  const { type, url, title, text, published, rsvp, author } = mention.post;
  const { responses, answers } = useSite().strings;
  return (
    <div class={`comment u-${type === 'mention' ? 'mention' : 'comment'} h-cite`}>
      <p class="byline">
        <span class="p-author h-card">
          <Face mention={mention} />
          {author.url ? (
            <a class="p-name u-url" href={author.url} rel={REL} dir="auto">
              {author.name}
            </a>
          ) : (
            <bdi class="p-name">{author.name}</bdi>
          )}
        </span>
        {rsvp && (
          <data class="p-rsvp" value={rsvp}>
            {lookUp(answers, rsvp)}
          </data>
        )}
        {type === 'mention' && <span>{responses.mentioned}</span>}
        <a class="u-url" href={url} rel={REL}>
          {published && (
            <>
              <LocalTime class="dt-published" time={published} /> {responses.on}{' '}
            </>
          )}
          {hostOf(url)}
        </a>
        {hostOf(url) !== mention.host && <span>{responses.accordingTo(mention.host)}</span>}
      </p>
      {title && (
        <p class="p-name" dir="auto">
          <strong>{title}</strong>
        </p>
      )}
      {text && (type !== 'mention' || !title) && (
        <p class="p-content" dir="auto">
          {text}
        </p>
      )}
    </div>
  );
}

function Face({ mention: { avatar, post } }: { mention: Mention }): VNode {
  const { urls } = useSite();
  if (avatar) {
    return (
      <img
        class="face u-photo"
        src={urls.media({ path: avatar })}
        alt=""
        width={36}
        height={36}
        loading="lazy"
      />
    );
  }
  return (
    <span class="face" aria-hidden="true">
      {[...post.author.name][0]}
    </span>
  );
}
