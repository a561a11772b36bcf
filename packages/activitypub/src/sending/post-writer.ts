import { mediaIdsOf, type MediaService } from '#core/media';
import {
  attachmentOf,
  attachmentsOf,
  headingOf,
  leadOf,
  postTypeOf,
  publishedAt,
  tagsOf,
  type Attachment,
  type Note,
} from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import { escapeHtml, excerpt } from '#core/rendering';
import type { Addresses, PostId } from '../addresses.js';
import type { AccountSettings, Presenter } from '../presenter.js';
import { PUBLIC, timestamp, type Json } from '../vocabulary.js';
import { attachmentsFor } from './attachments.js';
import {
  forTimelines,
  hashtagsIn,
  losesShape,
  playersIn,
  withLinks,
  withoutMedia,
  type Hashtag,
} from './content.js';
import type { Links, Recipient, Sent } from './own-posts.js';

const MAX_SUMMARY_LENGTH = 400;
/** Mastodon shows no more. */
const SHOWN_ATTACHMENTS = 4;
const MAX_HASHTAGS = 30;
const ANYONE = { automaticApproval: [PUBLIC] };
/** GoToSocial has taken a policy that names only quotes as forbidding the rest. */
const INTERACTION_POLICY = { canQuote: ANYONE, canReply: ANYONE, canLike: ANYONE, canAnnounce: ANYONE };

interface WriterParts {
  addresses: Addresses;
  presenter: Presenter;
  media: MediaService;
  settings: AccountSettings;
}

/** Writes the site's notes as ActivityPub objects and activities. */
export class PostWriter {
  constructor(private readonly parts: WriterParts) {}

  /** An Article if the note has a title, and otherwise a Note. */
  async object(
    note: Note,
    id: PostId,
    links: Links & Pick<Sent, 'updatedAt'> = { mentions: [] },
  ): Promise<Json> {
    const { addresses, presenter, media, settings } = this.parts;
    const { target, mentions, updatedAt } = links;
    // A bookmark's title is that of the other page.
    const title = postTypeOf(note) === 'bookmark' ? undefined : headingOf(note);
    const { html, images } = await presenter.post(note, target?.url);
    const url = addresses.site.note(note);
    const hashtags = this.#hashtagsOf(note, html);
    const files = filesOf(note, images, html, addresses.site.home);
    const attachment = attachmentsFor(files, await media.describe(mediaIdsOf(note)), addresses.site);
    const isWhole =
      !losesShape(html) &&
      Math.min(attachment.length, SHOWN_ATTACHMENTS) === new Set(files.map((file) => file.url)).size;
    // Mastodon links to an Article by itself.
    const link = isWhole ? '' : `<p><a href="${escapeHtml(url)}">${escapeHtml(url)}</a></p>`;
    const content = withLinks(forTimelines(title ? html : withoutMedia(html) + link), mentions, hashtags);
    const people = recipientsOf(links);
    return {
      id: addresses.post(id),
      type: title ? 'Article' : 'Note',
      attributedTo: addresses.actor,
      url,
      published: timestamp(publishedAt(note)),
      updated: updatedAt && timestamp(updatedAt),
      to: [PUBLIC],
      cc: [addresses.followers, ...people.map((person) => person.id)],
      inReplyTo: target?.id,
      name: title,
      // On a Note it would be a content warning.
      summary: title && summaryOf(note),
      content,
      contentMap: { [settings.language]: content },
      attachment,
      tag: [
        ...people.map((person) => ({ type: 'Mention', name: person.handle, href: person.id })),
        ...hashtags.map((tag) => ({ type: 'Hashtag', ...tag })),
      ],
      interactionPolicy: INTERACTION_POLICY,
    };
  }

  /** The activity with which a post was first sent, with the post as it is now. */
  async creation(note: Note, id: PostId, sent: Sent): Promise<Json> {
    if (sent.type !== 'Create') return this.reaction(id, sent);
    const object = await this.object(note, id, sent);
    return { ...this.#around(object, 'Create', 'create'), published: object.published };
  }

  async update(note: Note, id: PostId, sent: Sent): Promise<Json> {
    return this.#around(await this.object(note, id, sent), 'Update', `updates/${sent.updatedAt}`);
  }

  /** A Like is for its author alone, and an Announce for everybody. */
  reaction(id: PostId, { type, target, at }: Sent): Json {
    const { addresses } = this.parts;
    const authors = target?.author ? [target.author.id] : [];
    const audience =
      type === 'Like' ? { to: authors } : { to: [PUBLIC], cc: [addresses.followers, ...authors] };
    return {
      id: addresses.post(id),
      type,
      actor: addresses.actor,
      object: target?.id,
      published: timestamp(at),
      ...audience,
    };
  }

  /** The Delete of a post, or the Undo of a like or a repost. */
  withdrawal(id: PostId, sent?: Sent): Json {
    if (sent && sent.type !== 'Create') return this.#around(this.reaction(id, sent), 'Undo', 'undo');
    return {
      ...this.#around(this.tombstone(id), 'Delete', 'delete'),
      to: [PUBLIC],
      cc: [this.parts.addresses.followers],
    };
  }

  tombstone(id: PostId): Json {
    return { id: this.parts.addresses.post(id), type: 'Tombstone' };
  }

  #around(object: Json, type: string, fragment: string): Json {
    const { id, to, cc } = object;
    return { id: `${String(id)}#${fragment}`, type, actor: this.parts.addresses.actor, to, cc, object };
  }

  /** Its tags, and the hashtags in its text. A number is no hashtag. */
  #hashtagsOf(note: Note, html: string): Hashtag[] {
    const { site } = this.parts.addresses;
    const tags = tagsOf(note).map(({ key, name }) => ({
      name: `#${name.replace(/[^\p{L}\p{M}\p{N}_]/gu, '')}`,
      href: site.tag(key),
    }));
    const typed = hashtagsIn(html).map((name) => ({ name, href: site.to('/search', { q: name.slice(1) }) }));
    const byName = new Map<string, Hashtag>();
    for (const tag of [...tags, ...typed]) {
      if (/\p{L}/u.test(tag.name) && !byName.has(tag.name.toLowerCase())) {
        byName.set(tag.name.toLowerCase(), tag);
      }
    }
    return [...byName.values()].slice(0, MAX_HASHTAGS);
  }
}

/** The files that are attached to a note, and those in its text. */
function filesOf(
  note: Note,
  images: { url: string; alt: string }[],
  html: string,
  base: string,
): Attachment[] {
  return [
    ...valuesOf(note.properties, 'featured').flatMap((value) => attachmentOf('photo', value, base) ?? []),
    ...attachmentsOf(note, base),
    ...images.map((image): Attachment => ({ kind: 'photo', ...image })),
    ...playersIn(html).map((player) => ({ ...player, alt: '' })),
  ];
}

/** Those whom a post answers or mentions, each once. */
export function recipientsOf({ target, mentions }: Links): Recipient[] {
  const people = [target?.author ?? [], mentions.map(([, person]) => person)].flat();
  return [...new Map(people.map((person) => [person.id, person])).values()];
}

/** Mastodon shows only an article's title, its summary and a link, so there always is one. It is HTML. */
function summaryOf(note: Note): string {
  return escapeHtml(
    textOf(valuesOf(note.properties, 'summary')[0]) ?? excerpt(leadOf(note), MAX_SUMMARY_LENGTH),
  );
}
