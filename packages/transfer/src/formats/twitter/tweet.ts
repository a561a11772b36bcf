import { basename, dirname, join } from 'node:path';
import { readDate } from '#core/documents';
import { invalid } from '#core/errors';
import { httpUrl, withValues } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import { originOf, type Imported, type ReadOptions } from '../../import/candidate.js';
import type { Remark } from '../../import/report.js';
import { link } from '../html.js';
import { listAt, textAt } from '../json-paths.js';
import type { LongPosts } from './long-posts.js';

const TWITTER = 'https://twitter.com';
/** A shortened link, any other address, or somebody's name. */
const LINKED = /(https?:\/\/t\.co\/\w+|https?:\/\/[^\s<>"]*[\w/]|(?<![\w@/])@\w{1,15}\b(?!@))/;

export interface Account {
  name?: string;
  isProtected: boolean;
  longPosts: LongPosts;
  folder: string;
  /** The path of each picture and video within `folder`, by its name. */
  files: Map<string, string>;
}

export function idOf(tweet: unknown): string {
  return textAt(tweet, 'id_str', 'id') ?? '';
}

/** The ids of all its versions, from the first. Each edit makes a new tweet. */
export function versionsOf(tweet: unknown): string[] {
  const ids = ['edit_info.initial.editTweetIds', 'edit_info.edit.editControlInitial.editTweetIds'].flatMap(
    (path) => listAt(tweet, path),
  );
  return ids.includes(idOf(tweet)) ? ids.map(String) : [idOf(tweet)];
}

/** `isClosed` is for a tweet to a circle or a community. */
export function fromTweet(
  tweet: unknown,
  isClosed: boolean,
  account: Account,
  options: ReadOptions,
): Imported {
  const id = idOf(tweet);
  const written = textAt(tweet, 'full_text', 'text') ?? '';
  const createdAt = textAt(tweet, 'created_at');
  if (!id || !createdAt) throw invalid('This is no tweet: it has no id or no date.');
  const published = readDate(createdAt, options);
  const url = tweetUrl(account.name, id);
  const isPrivate =
    isClosed || account.isProtected || textAt(tweet, 'community_id_str', 'community_id') !== undefined;
  const remarks: Remark[] = [];
  const isAdvert = textAt(tweet, 'scopes.followers') === 'false';
  if (isAdvert) remarks.push({ kind: 'draft', detail: 'It was not shown to followers.' });

  const [retweetLead = '', retweeted] = /^RT @(\w+): /.exec(written) ?? [];
  const longPost = account.longPosts.find(published, written);
  const text = textAt(longPost, 'text') ?? unescaped(written.slice(retweetLead.length));
  const addresses = addressesIn(tweet, longPost, Boolean(retweeted));
  const html = textAsHtml(text, addresses);
  if (!longPost && !retweeted && written.length > 270 && /…( https:\/\/t\.co\/\w+)*$/.test(written)) {
    remarks.push({ kind: 'other', detail: 'The archive seems to have only the start of it.' });
  }
  const media = retweeted ? [] : mediaOf(tweet).map((item) => fileOf(item, id, account));
  const inArchive = media.find(({ value }) => !URL.canParse(value))?.value;
  const valuesFor = (kind: string): unknown[] =>
    media.filter((file) => file.kind === kind).map(({ value, alt }) => (alt ? { value, alt } : value));
  const answeredId = textAt(tweet, 'in_reply_to_status_id_str', 'in_reply_to_status_id');
  const hashtags = [...listAt(tweet, 'entities.hashtags.text'), ...listAt(longPost, 'hashtags')].filter(
    (tag) => typeof tag === 'string',
  );
  const versions = versionsOf(tweet);
  return {
    input: {
      content: retweeted ? `<blockquote>${html}</blockquote>` : html,
      format: 'html',
      published,
      status: isAdvert ? 'draft' : 'published',
      visibility: isPrivate ? 'private' : 'public',
      properties: withValues(
        {},
        {
          photo: valuesFor('photo'),
          video: valuesFor('video'),
          category: retweeted ? [] : [...new Set(hashtags)],
          'in-reply-to': answeredId ? [tweetUrl(textAt(tweet, 'in_reply_to_screen_name'), answeredId)] : [],
          // The archive lacks the id of the original, but Twitter leads there from that of the retweet.
          'repost-of': retweeted ? [tweetUrl(retweeted, id)] : [],
          syndication: isPrivate || retweeted ? [] : [url],
        },
      ),
    },
    provenance: {
      origin: originOf('twitter', versions[0]),
      aliases: versions.toReversed().map((version) => new URL(tweetUrl(account.name, version)).pathname),
    },
    oldUrl: url,
    mediaHosts: /\.twimg\.com$/,
    links: inArchive ? { folder: account.folder, root: join(account.folder, dirname(inArchive)) } : undefined,
    remarks,
  };
}

function tweetUrl(name: string | undefined, id: string): string {
  return `${TWITTER}/${name ?? 'i/web'}/status/${id}`;
}

function unescaped(text: string): string {
  return text.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&amp;', '&');
}

function mediaOf(tweet: unknown): unknown[] {
  const all = listAt(tweet, 'extended_entities.media');
  return all.length > 0 ? all : listAt(tweet, 'entities.media');
}

/** What each shortened link stands for. That is nothing for the tweet's own pictures, which it shows. */
function addressesIn(tweet: unknown, longPost: unknown, isRetweet: boolean): Map<string, string> {
  const addresses = new Map<string, string>();
  for (const entity of [...listAt(tweet, 'entities.urls'), ...listAt(longPost, 'urls'), ...mediaOf(tweet)]) {
    const address = httpUrl(textAt(entity, 'expanded_url', 'expandedUrl'))?.replace(
      /^https?:\/\/(mobile\.)?(x|twitter)\.com(?=\/)/,
      TWITTER,
    );
    const isShown = !isRetweet && mediaOf(tweet).includes(entity);
    if (address || isShown) {
      addresses.set(textAt(entity, 'url', 'shortUrl') ?? '', isShown ? '' : String(address));
    }
  }
  return addresses;
}

function textAsHtml(text: string, addresses: Map<string, string>): string {
  const parts = text.split(LINKED).map((part, i) => {
    if (i % 2 === 0) return escapeHtml(part);
    if (part.startsWith('@')) return link(`${TWITTER}/${part.slice(1)}`, part);
    const address = addresses.get(part) ?? part;
    return address && link(address);
  });
  const paragraphs = parts
    .join('')
    .trim()
    .split(/\n\s*\n/)
    .filter(Boolean);
  return paragraphs.map((paragraph) => `<p>${paragraph.replaceAll('\n', '<br>\n')}</p>`).join('\n');
}

/** A picture or a video: in the archive if it is there, or else on Twitter. The archive has one size of a video. */
function fileOf(
  media: unknown,
  id: string,
  { files }: Account,
): { kind: string; value: string; alt?: string } {
  const bitrateOf = (variant: unknown): number => Number(textAt(variant, 'bitrate') ?? 0);
  const videos = listAt(media, 'video_info.variants')
    .filter((variant) => textAt(variant, 'content_type') === 'video/mp4')
    .sort((a, b) => bitrateOf(b) - bitrateOf(a))
    .flatMap((variant) => textAt(variant, 'url') ?? []);
  const urls = videos.length > 0 ? videos : [textAt(media, 'media_url_https', 'media_url') ?? ''];
  const path = urls.map((url) => files.get(`${id}-${basename(url.replace(/\?.*/, ''))}`)).find(Boolean);
  return {
    kind: videos.length > 0 ? 'video' : 'photo',
    value: path ?? urls[0] ?? '',
    alt: textAt(media, 'ext_alt_text'),
  };
}
