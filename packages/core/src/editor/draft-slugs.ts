import type { Clock } from '#core/clock';
import {
  derivedSlug,
  isOpen,
  isReserved,
  namingWordsOf,
  slugKey,
  withSuffix,
  type Note,
  type NoteStore,
} from '#core/notes';
import { openingText } from '#core/rendering';
import { originOfForm } from './editor-form.js';

/** What a note's past says of its slug. */
export interface SlugFacts {
  /** Somebody may have its address, or have seen it in a feed. */
  wasPublic: boolean;
  /** It is a draft or a private note whose slug came from its first words, and that has never been public. */
  isAutomatic: boolean;
}

/** The slug of a note without words, which is the time at which it was made. */
const TIME_SLUG = /^\d{8}-\d{6}/;

/** Decides whether a draft's slug may still change, and to what. */
export class DraftSlugs {
  constructor(
    private readonly store: NoteStore,
    private readonly clock: Clock,
  ) {}

  async factsOf(note: Note): Promise<SlugFacts> {
    const wasSeen = (version: Note, until: number): boolean =>
      Boolean(version.updated) || isOpen(version, until);
    if (wasSeen(note, this.clock())) return { wasPublic: true, isAutomatic: false };
    const versions = (await this.store.noteHistory?.list(note.id)) ?? [];
    const wasPublic = versions.some((version) => wasSeen(version.note, version.replacedAt));
    const mayChange = !wasPublic && isHeldBack(note) && note.formerSlugs.length === 0;
    return { wasPublic, isAutomatic: mayChange && (await this.#wasDerived(note, versions[0]?.note ?? note)) };
  }

  /** The slug that the note's present title or text gives. */
  fromTitle(note: Note): string {
    const slug = slugOfWords(note);
    return TIME_SLUG.test(slug) && TIME_SLUG.test(note.slug) ? note.slug : slug;
  }

  /**
   * The slug for a draft that saves itself after its first keystrokes. A note keeps every slug that it has had, so
   * the draft must not use up a short one, such as "now".
   */
  provisional(note: Note): string {
    const slug = slugOfWords(note);
    return slug.split('-').length < 3 ? withSuffix(slug) : slug;
  }

  /** Whether the note has this slug with a suffix, because the slug itself was not free. */
  async standsInFor(note: Note, slug: string): Promise<boolean> {
    if (!isSuffixed(note.slug, slug)) return false;
    const holder = await this.store.findByKey(slugKey(slug));
    return isReserved(slug, note) || (holder !== undefined && holder.id !== note.id);
  }

  async #wasDerived(note: Note, first: Note): Promise<boolean> {
    const isFromEditor = note.origin?.startsWith(originOfForm('')) ?? false;
    // An import brings its slug, and a file has it as its name.
    if ((note.origin && !isFromEditor) || first.file?.edited) return false;
    const candidates = [slugOfWords(first)];
    // The note is older than its history, and may have begun without its title.
    if (first.version > 1) candidates.push(derivedSlug(openingText(first), first.published));
    for (const slug of candidates) {
      if (note.slug === slug || (isFromEditor && isSuffixed(note.slug, slug))) return true;
      if (await this.standsInFor(note, slug)) return true;
    }
    return false;
  }
}

/** Whether the note is not meant for readers, now or at a set time. */
export function isHeldBack({ status, visibility }: Note): boolean {
  return status === 'draft' || visibility === 'private';
}

function slugOfWords(note: Note): string {
  return derivedSlug(namingWordsOf(note) ?? '', note.published);
}

function isSuffixed(slug: string, base: string): boolean {
  return slug.startsWith(base) && /^-[a-z0-9]{4}$/.test(slug.slice(base.length));
}
