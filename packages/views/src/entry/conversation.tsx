import { hostOf, type ReceivedResponse } from '#core/responses';
import type { VNode } from 'preact';
import { LocalTime } from '../parts/local-time.js';
import { useSite } from '../site-context.js';
import { lookUp } from '../strings/catalogue.js';
import { ResponseText } from './response-text.js';

/** The responses that are shown as a row of faces. Each is also its microformats property. */
const ROWS = ['like', 'repost', 'bookmark'] as const;
const REL = 'nofollow ugc';

/** What other sites have said, for the inside of a note's h-entry. */
export function Conversation({ responses }: { responses: ReceivedResponse[] }): VNode | null {
  const words = useSite().strings.responses;
  if (responses.length === 0) return null;
  const ofType = (type: string): ReceivedResponse[] => responses.filter(({ post }) => post.type === type);
  const comments = responses.filter(({ post }) => !ROWS.some((type) => type === post.type));
  return (
    <section class="conversation" aria-label={words.label}>
      {ROWS.filter((type) => ofType(type).length > 0).map((type) => (
        <p class="faces">
          {words[type]}
          {ofType(type).map((response) => (
            <span class={`u-${type} h-cite`}>
              <a class="u-url" href={response.post.url} rel={REL} title={response.post.author.name}>
                <span class="p-author h-card">
                  <Face response={response} />
                  <span class="p-name visually-hidden">{response.post.author.name}</span>
                  {response.post.author.url && <data class="u-url" value={response.post.author.url} />}
                </span>
              </a>
            </span>
          ))}
        </p>
      ))}
      {comments.map((response) => (
        <Comment response={response} />
      ))}
    </section>
  );
}

function Comment({ response }: { response: ReceivedResponse }): VNode {
  const { type, url, title, published, rsvp, author } = response.post;
  const { responses: words, answers } = useSite().strings;
  return (
    <div class={`comment u-${type === 'mention' ? 'mention' : 'comment'} h-cite`}>
      <p class="byline">
        <span class="p-author h-card">
          <Face response={response} />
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
        {type === 'mention' && <span>{words.mentioned}</span>}
        <a class="u-url" href={url} rel={REL}>
          {published && (
            <>
              <LocalTime class="dt-published" time={published} /> {words.on}{' '}
            </>
          )}
          {hostOf(url)}
        </a>
        {hostOf(url) !== response.host && <span>{words.accordingTo(response.host)}</span>}
      </p>
      {title && (
        <p class="p-name" dir="auto">
          <strong>{title}</strong>
        </p>
      )}
      {(type !== 'mention' || !title) && <ResponseText post={response.post} />}
    </div>
  );
}

function Face({ response: { avatar, post } }: { response: ReceivedResponse }): VNode {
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
