import { allows, requireScope, type Grant } from '#core/access';
import { invalid, quote } from '#core/errors';
import {
  ATTACHMENT_KINDS,
  blobIdOf,
  kindOf,
  mediaIdsIn,
  pathsOf,
  type Media,
  type MediaService,
  type Upload,
} from '#core/media';
import { oneOf, seesHidden, type NoteService } from '#core/notes';
import type { SiteUrls } from '#core/site-urls';
import { countParameter, nestFields, parameter, type Fields } from '#http';
import type { FieldUpload } from '#media';

const QUERIES = ['config', 'source', 'last'] as const;

/** The media endpoint, and the files that are sent to the main one. */
export class MicropubMedia {
  constructor(
    private readonly media: MediaService,
    private readonly urls: SiteUrls,
    private readonly notes: NoteService,
  ) {}

  async upload(grant: Grant, uploads: Upload[]): Promise<string> {
    requireScope(grant, 'media');
    const [upload] = uploads;
    if (!upload || uploads.length > 1) throw invalid('Send one file, as the multipart field "file".');
    return this.urls.media(await this.media.addOne(upload, grant.clientId));
  }

  /** Calls `use` with the files stored, and their URLs in the places of their fields. */
  async withFiles<T>(
    grant: Grant,
    fields: Fields,
    files: FieldUpload[],
    use: (fields: Fields) => Promise<T>,
  ): Promise<T> {
    if (files.length > 0) requireScope(grant, 'create', 'draft', 'update');
    const fieldNameAt = (index: number): string => fields[index]?.[0] ?? '';
    const uploads = files.map((file) => ({
      ...file,
      kind: ATTACHMENT_KINDS.find((kind) => fieldNameAt(file.index).startsWith(kind)),
    }));
    return this.media.add(uploads, grant.clientId, (stored) => {
      const filled = [...fields];
      for (const [i, { index }] of files.entries()) {
        const media = stored[i];
        if (!media) continue;
        const name = fieldNameAt(index).replace(/^file(?=\[|$)/, kindOf(media) ?? 'file');
        filled[index] = [name, this.urls.media(media)];
      }
      return use(filled);
    });
  }

  /** Deletes a file. The `delete` scope allows any, and `media` those that only this app has uploaded. */
  async delete(grant: Grant, url: string): Promise<void> {
    if (!grant.scopes.includes('media')) requireScope(grant, 'delete');
    const { id, clientIds } = await this.#find(url);
    if (!allows(grant, 'delete') && clientIds.join(' ') !== grant.clientId) requireScope(grant, 'delete');
    await this.media.delete(id);
  }

  async answer(grant: Grant, fields: Fields): Promise<object> {
    const query = nestFields(fields);
    const q = oneOf(QUERIES, parameter(query, 'q') ?? 'config', 'q');
    const url = parameter(query, 'url');
    if (q === 'config') return { q: QUERIES, 'media-endpoint': this.urls.to('/micropub/media') };
    requireScope(grant, 'media', 'update');
    if (url) return this.#item(await this.#find(url));

    // A file's URL is all that guards it, and it may belong to a private note.
    const seen = (await this.media.list()).filter(
      ({ clientIds }) => seesHidden(grant) || clientIds.includes(grant.clientId ?? ''),
    );
    if (q === 'last') {
      const picture = await this.#newestUnusedPicture(seen);
      return picture ? this.#item(picture) : {};
    }
    const start = countParameter(query, 'after') ?? countParameter(query, 'offset') ?? 0;
    const end = start + Math.min(countParameter(query, 'limit') ?? 20, 100);
    if (start === 0 && end === 1) {
      const picture = await this.#newestUnusedPicture(seen);
      return { items: picture ? [this.#item(picture)] : [], paging: {} };
    }
    return {
      items: seen.slice(start, end).map((media) => this.#item(media)),
      paging: { after: end > start && end < seen.length ? String(end) : undefined },
    };
  }

  /**
   * The newest picture that no note uses. Apps such as Quill attach the latest upload to the next post unasked, so
   * it must not be another post's.
   */
  async #newestUnusedPicture(files: Media[]): Promise<Media | undefined> {
    const used = await this.notes.as('owner').mediaInUse();
    const isUsed = (file: Media): boolean => pathsOf(file).some((path) => used.has(blobIdOf(path) ?? ''));
    return files.find((file) => kindOf(file) === 'photo' && !isUsed(file));
  }

  async #find(url: string): Promise<Media> {
    const [id] = mediaIdsIn(this.urls.pathOf(url) ?? '');
    const media = id && (await this.media.get(id));
    if (!media) throw invalid(`There is no file of this site at ${quote(url)}.`);
    return media;
  }

  #item(media: Media): object {
    const { type, size, width, height, uploadedAt } = media;
    const published = new Date(uploadedAt).toISOString();
    return { url: this.urls.media(media), published, mime_type: type, size, width, height };
  }
}
