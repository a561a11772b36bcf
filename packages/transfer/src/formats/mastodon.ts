import { dirname } from 'node:path';
import { readOptionalDate } from '#core/documents';
import { invalid } from '#core/errors';
import { ATTACHMENT_KINDS, kindOf } from '#core/media';
import type { NoteInput } from '#core/notes';
import { httpUrl, withValues } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import {
  originOf,
  type Candidate,
  type Imported,
  type ReadOptions,
  type Skipped,
} from '../import/candidate.js';
import { textOfFile } from '../import/text-stream.js';
import { figure, link, picture, player } from './html.js';
import { jsonAt, listAt, textAt } from './json-paths.js';
import { linksInto, SkippedCounts } from './services.js';

const EVERYONE = ['https://www.w3.org/ns/activitystreams#Public', 'as:Public', 'Public'];

interface Attachment {
  kind: string;
  url: string;
  alt?: string;
}

/** The `outbox.json` of a Mastodon archive, with the folder `media_attachments` beside it. */
export async function* readMastodon(path: string, options: ReadOptions): AsyncIterable<Candidate> {
  const links = linksInto(dirname(path), 'media_attachments');
  const skipped = new SkippedCounts();
  for await (const { value: activity } of jsonAt(textOfFile(path), /^orderedItems\.\*$/)) {
    const type = textAt(activity, 'type') ?? 'unknown';
    const name = textAt(activity, 'object.url', 'id') ?? 'a post';
    if (type === 'Create') yield { name, read: () => fromStatus(activity, links, options) };
    else if (type === 'Announce') yield { name, read: () => fromBoost(activity, options) };
    else skipped.add(`activities of the type ${type}`, 'These are not posts.');
  }
  yield* skipped.candidates;
}

/** Whatever was not addressed to everyone is private: posts for followers, direct ones, and those for one server. */
function visibilityOf(item: unknown): NoteInput['visibility'] {
  const isForAll = (field: string): boolean =>
    listAt(item, field).some((reader) => EVERYONE.includes(String(reader)));
  if (textAt(item, 'localOnly') === 'true') return 'private';
  if (isForAll('to')) return 'public';
  return isForAll('cc') ? 'unlisted' : 'private';
}

function fromBoost(activity: unknown, options: ReadOptions): Imported {
  const url = httpUrl(textAt(activity, 'object.url', 'object.id', 'object'));
  if (!url) throw invalid('The boost does not say what it boosted.');
  return {
    input: {
      published: readOptionalDate(textAt(activity, 'published'), options),
      visibility: visibilityOf(activity),
      properties: { 'repost-of': [url] },
    },
    provenance: { origin: originOf('mastodon', textAt(activity, 'id') ?? url) },
  };
}

function fromStatus(activity: unknown, links: Imported['links'], options: ReadOptions): Imported | Skipped {
  const [status] = listAt(activity, 'object');
  const id = httpUrl(textAt(status, 'id'));
  const url = httpUrl(textAt(status, 'url')) ?? id;
  const isAddressed = listAt(status, 'to').length + listAt(status, 'cc').length > 0;
  const visibility =
    textAt(status, 'localOnly') === 'true' ? 'private' : visibilityOf(isAddressed ? status : activity);
  const attachments = listAt(status, 'attachment').map(readAttachment);
  const warning = textAt(status, 'summary');
  const text = (textAt(status, 'content') ?? '') + pollOf(status);
  if (!text && !warning && attachments.length === 0) return { skipped: 'It is empty.' };

  // A warning folds away the text and the files. Files that are only marked as sensitive are folded away alone.
  const isSensitive = Boolean(warning) || textAt(status, 'sensitive') === 'true';
  const inText = attachments.filter(({ kind }) => isSensitive || kind === 'file');
  const files = inText.map(attachmentHtml).join('');
  let content = text + (isSensitive && files ? folded('Sensitive media', files) : files);
  if (warning) content = folded(warning, text + files);
  const attached = ATTACHMENT_KINDS.map((kind): [string, unknown[]] => [
    kind,
    attachments
      .filter((file) => file.kind === kind && !inText.includes(file))
      .map(({ url, alt }) => (alt ? { value: url, alt } : url)),
  ]);
  const hashtags = listAt(status, 'tag').filter((tag) => textAt(tag, 'type') === 'Hashtag');
  return {
    input: {
      content,
      format: 'html',
      visibility,
      published: readOptionalDate(textAt(status, 'published') ?? textAt(activity, 'published'), options),
      updated: readOptionalDate(textAt(status, 'updated'), options),
      // The address would give away what the warning hides.
      slug: warning
        ?.split(/\s+/, 5)
        .join('-')
        .replace(/[/\\.]/g, '-'),
      properties: withValues(Object.fromEntries(attached), {
        category: hashtags.flatMap((tag) => textAt(tag, 'name')?.replace(/^#/, '') ?? []),
        'in-reply-to': [httpUrl(textAt(status, 'inReplyTo')) ?? []].flat(),
        syndication: url && visibility !== 'private' ? [url] : [],
      }),
    },
    provenance: {
      origin: originOf('mastodon', id ?? activity),
      aliases: [...new Set([url, id].flatMap((address) => (address ? new URL(address).pathname : [])))],
    },
    oldUrl: url,
    links,
  };
}

function readAttachment(attachment: unknown): Attachment {
  const url = textAt(attachment, 'url') ?? '';
  return {
    kind: kindOf({ type: textAt(attachment, 'mediaType') ?? '' }) ?? 'file',
    // The archive keeps whatever path the server's storage had. Most servers serve their files under `/system`.
    url: URL.canParse(url) ? url : url.replace(/^.*?(?=media_attachments\/)/, '/system/'),
    alt: textAt(attachment, 'name'),
  };
}

function attachmentHtml({ kind, url, alt }: Attachment): string {
  if (kind === 'audio' || kind === 'video') return figure(player(kind, url), escapeHtml(alt ?? ''));
  return figure(kind === 'photo' ? picture(url, alt) : link(url, alt));
}

function folded(label: string, html: string): string {
  return `<details><summary>${escapeHtml(label)}</summary>${html}</details>`;
}

/** The choices of a poll, each with its votes. */
function pollOf(status: unknown): string {
  const choices = [...listAt(status, 'oneOf'), ...listAt(status, 'anyOf')].map(
    (choice) =>
      `<li>${escapeHtml(`${textAt(choice, 'name')}: ${textAt(choice, 'replies.totalItems') ?? 0}`)}</li>`,
  );
  return choices.length > 0 ? `<ul>${choices.join('')}</ul>` : '';
}
