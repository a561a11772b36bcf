import { ATTACHMENT_KINDS, kindOf, type Media } from '#core/media';
import { attachmentOf, attachmentsOf, type Attachment, type Note } from '#core/notes';
import { httpUrl, isObject, valuesOf, withValues, type Properties } from '#core/properties';
import type { SiteUrls } from '#core/site-urls';

/** The rows of the editor's list, without those ticked for removal. */
export function readAttachments(form: URLSearchParams): Attachment[] {
  const kinds = form.getAll('kind');
  const alts = form.getAll('alt');
  const removed = form.getAll('remove');
  return form.getAll('url').flatMap((url, i) => {
    const kind = ATTACHMENT_KINDS.find((known) => known === kinds[i]);
    return kind && httpUrl(url) && !removed.includes(url) ? { kind, url, alt: alts[i] ?? '' } : [];
  });
}

/** Adds files that came with the form to its rows. One that no player can show becomes a link in the text. */
export function attach(form: URLSearchParams, stored: Media[], urls: SiteUrls): void {
  for (const media of stored) {
    const kind = kindOf(media);
    const url = urls.media(media);
    if (kind) {
      const row = { 'has-attachments': 'yes', kind, url, alt: form.get('file-alt') ?? '' };
      for (const [name, value] of Object.entries(row)) form.append(name, value);
    } else {
      form.set('content', `${form.get('content') ?? ''}\n[${media.name}](${url})`);
    }
  }
}

/** The attachments with one of them moved a place up (-1) or down (1). */
export function moveAttachment(attachments: Attachment[], url: string, step: number): Attachment[] {
  const from = attachments.findIndex((attachment) => attachment.url === url);
  const moved = attachments[from];
  if (!moved) return attachments;
  return attachments.toSpliced(from, 1).toSpliced(Math.max(0, from + step), 0, moved);
}

/** The note's properties with these attachments. Values that did not change, or were not shown, stay as they are. */
export function withAttachments(
  note: Pick<Note, 'properties'>,
  wanted: Attachment[],
  base: string,
): Properties | undefined {
  const same = (a?: Attachment, b?: Attachment): boolean =>
    a?.kind === b?.kind && a?.url === b?.url && oneLine(a) === oneLine(b);
  const shown = attachmentsOf(note, base);
  if (shown.length === wanted.length && shown.every((attachment, i) => same(attachment, wanted[i]))) {
    return undefined;
  }

  const changes = ATTACHMENT_KINDS.map((kind): [string, unknown[]] => {
    const old = valuesOf(note.properties, kind).map((value) => ({
      value,
      shown: attachmentOf(kind, value, base),
    }));
    const values = wanted
      .filter((attachment) => attachment.kind === kind)
      .map((attachment) => {
        const { url, alt } = attachment;
        const { value, shown: was } = old.find((other) => other.shown?.url === url) ?? {};
        if (same(was, attachment)) return value;
        if (isObject(value)) return { ...value, alt };
        return alt ? { value: url, alt } : url;
      });
    return [kind, [...values, ...old.filter((other) => !other.shown).map(({ value }) => value)]];
  });
  return withValues(note.properties, Object.fromEntries(changes));
}

function oneLine(attachment?: Attachment): string | undefined {
  return attachment?.alt.replace(/[\r\n]/g, '');
}
