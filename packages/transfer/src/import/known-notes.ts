import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from '#core/crypto';
import { originKey, slugKey, titleOf, type Note, type NoteStore } from '#core/notes';
import { originOf, type Imported } from './candidate.js';
import type { Ledger } from './ledger.js';
import { hashOf } from './note-fields.js';

/** Tells whether a post of a source is on the site already. */
export class KnownNotes {
  constructor(
    private readonly store: NoteStore,
    private readonly ledger: Ledger,
  ) {}

  /**
   * A file's origin is made of the end of its path and its date, which a post of another source can have too, such as
   * its translation. If neither the title nor the start of the text is the same, it gets an origin of its own.
   */
  async withOwnOrigin(imported: Imported): Promise<Imported> {
    const { input, provenance, file } = imported;
    const { origin = '' } = provenance;
    const holder = file && this.ledger.isFromAnotherSource(origin) && (await this.#at(origin));
    if (!holder) return imported;
    const name = input.properties?.name;
    const hasSameTitle = name && hashOf({ properties: { name } }) === this.ledger.hashesAt(origin)?.['.name'];
    const opening = openingOf(input.content);
    if (hasSameTitle || opening === openingOf(holder.content)) return imported;
    return {
      ...imported,
      earlierOrigins: [],
      provenance: { ...provenance, origin: originOf(origin, name ?? opening) },
    };
  }

  /** The note that was imported from this post, or the very note that the source was made from. */
  async find(imported: Imported): Promise<Note | undefined> {
    const { input, provenance, file, earlierOrigins = [] } = imported;
    const origins = [
      provenance.origin,
      file && this.ledger.originOfFile(file),
      ...earlierOrigins,
      this.#originBeforeRenaming(imported),
    ];
    for (const origin of new Set(origins)) {
      const note = origin && (await this.#at(origin));
      if (note) return note;
    }
    const slug = input.slug ?? '';
    const sameSlug = /^[\p{Ll}\p{Lo}\p{M}\p{N}-]+$/u.test(slug)
      ? await this.store.findByKey(slugKey(slug))
      : undefined;
    const isSameText =
      sameSlug?.contentHash === sha256(input.content ?? '') &&
      titleOf(sameSlug) === titleOf({ properties: input.properties ?? {} });
    return isSameText && sameSlug.published === input.published ? sameSlug : undefined;
  }

  /** A file counts as renamed if one with the same text was imported before, and is gone. */
  #originBeforeRenaming(imported: Imported): string | undefined {
    const { links } = imported;
    const earlier = links && this.ledger.entryWith(fingerprintOf(imported));
    return links && earlier?.file && !existsSync(join(links.root, earlier.file)) ? earlier.origin : undefined;
  }

  #at(origin: string): Promise<Note | undefined> {
    return this.store.findByKey(originKey(origin));
  }
}

export function fingerprintOf({ input }: Imported): string {
  return hashOf({ content: input.content, properties: input.properties });
}

/** The first words, without the links and pictures, whose addresses an import changes. */
function openingOf(content = ''): string {
  return content
    .slice(0, 2000)
    .replace(/\]\([^)]*\)|<[^>]*>|[^\p{L}\p{N}]/gu, '')
    .slice(0, 60);
}
