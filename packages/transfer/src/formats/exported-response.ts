import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { MiB } from '#core/limits';
import { httpUrl } from '#core/properties';
import type { ImportedResponse } from '#core/responses';
import { z } from 'zod';

const webAddress = z.string().refine((text) => httpUrl(text) !== undefined);

const SPAN = z.union([
  z.string(),
  z.object({ text: z.string(), url: webAddress, kind: z.enum(['photo', 'video', 'audio']).optional() }),
]);

/** Anyone may have written the file, and these values become links on a page. */
const RESPONSE = z.object({
  noteId: z.number(),
  source: z.string(),
  host: z.string(),
  account: webAddress.optional(),
  status: z.enum(['waiting', 'approved', 'deleted']),
  receivedAt: z.number(),
  avatar: z
    .string()
    .regex(/^\w\w\/\w\w\/\w{60}\.webp$/)
    .optional(),
  post: z.object({
    type: z.enum(['reply', 'like', 'repost', 'bookmark', 'rsvp', 'mention']),
    url: webAddress,
    title: z.string().optional(),
    text: z.string().optional(),
    body: z.array(z.object({ spans: z.array(SPAN), isQuote: z.boolean().optional() })).optional(),
    published: z.union([z.iso.datetime({ offset: true }), z.iso.date()]).optional(),
    rsvp: z.string().optional(),
    author: z.object({ name: z.string(), url: webAddress.optional(), photo: webAddress.optional() }),
  }),
});

export type ExportedResponse = z.infer<typeof RESPONSE>;

/** The responses of one of our exports, by the id that their note had. */
export class ExportedResponses {
  readonly #byNote = new Map<number, ExportedResponse[]>();

  /** `folder` is the export's, if the avatars can be had. */
  constructor(private readonly folder?: string) {}

  /** Says whether the value is a response. */
  add(value: unknown): boolean {
    const { data } = RESPONSE.safeParse(value);
    if (!data) return false;
    const others = this.#byNote.get(data.noteId) ?? [];
    others.push(data);
    this.#byNote.set(data.noteId, others);
    return true;
  }

  async under(noteId = -1): Promise<ImportedResponse[]> {
    const responses = [];
    for (const { avatar, ...response } of this.#byNote.get(noteId) ?? []) {
      responses.push({ ...response, avatarBytes: avatar ? await this.#avatarAt(avatar) : undefined });
    }
    return responses;
  }

  async #avatarAt(path: string): Promise<Uint8Array | undefined> {
    if (!this.folder) return undefined;
    const file = join(this.folder, 'media', path);
    const size = (await stat(file).catch(() => undefined))?.size ?? Infinity;
    return size < MiB ? readFile(file) : undefined;
  }
}
