import { hostOf, type Mention } from '#webmention';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';
import { useSite } from '../site-context.js';

/** Each row of faces, as its label, its microformats property and who belongs in it. */
const ROWS: [string, string, (mention: Mention) => boolean][] = [
  ['Liked by', 'like', ({ post }) => post.type === 'like'],
  ['Reposted by', 'repost', ({ post }) => post.type === 'repost'],
  ['Bookmarked by', 'bookmark', ({ post }) => post.type === 'bookmark'],
];
const ANSWERS: Record<string, string> = {
  yes: 'is going',
  no: 'is not going',
  maybe: 'may be going',
  interested: 'is interested',
};
const REL = 'nofollow ugc';

/** What other sites have said, for the inside of a note's h-entry. */
export function Conversation({ mentions }: { mentions: Mention[] }): VNode | null {
  if (mentions.length === 0) return null;
  const comments = mentions.filter((mention) => !ROWS.some(([, , belongs]) => belongs(mention)));
  return (
    <section class="conversation" aria-label="Responses">
      {ROWS.filter(([, , belongs]) => mentions.some(belongs)).map(([label, property, belongs]) => (
        <p class="faces">
          {label}
          {mentions.filter(belongs).map((mention) => (
            <span class={`u-${property} h-cite`}>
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
            {ANSWERS[rsvp]}
          </data>
        )}
        {type === 'mention' && <span>mentioned this</span>}
        <a class="u-url" href={url} rel={REL}>
          {published && (
            <>
              <LocalTime class="dt-published" time={published} /> on{' '}
            </>
          )}
          {hostOf(url)}
        </a>
        {hostOf(url) !== mention.host && <span>according to {mention.host}</span>}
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
