import { basename, dirname, extname, join } from 'node:path';
import { fileKey, isOpen, slugKey, titleOf, type Note, type NoteInput, type NoteStore } from '#core/notes';
import { openingText } from '#core/rendering';
import { termsOf } from '#core/search';

/**
 * The name of a conflict copy, as Syncthing, Dropbox, Nextcloud, ownCloud, Seafile, rclone, git mergetool and
 * StarPunk itself write it.
 */
const CONFLICT_NAME =
  /\.(sync-)?conflict(-|\d*\.)|_conflict-\d{8}|[([][^)\]]*(conflict|konflikt|conflit)[^)\]]*[)\]]|_(BACKUP|BASE|LOCAL|REMOTE)_\d+\./i;
/** What file managers and other sync tools put after the name of a copy. */
const COPY_SUFFIX = /( \d+| ?\(\d+\)|[ _-]+copy( \d+)?|_.*_conflict)$/i;

/** How long a text must be to count as copied. Shorter ones may begin alike by chance. */
const MIN_MATCH_LENGTH = 40;

export function isConflictCopy(path: string): boolean {
  return CONFLICT_NAME.test(basename(path));
}

/** The note that a new file is a copy or an old version of, if there is one. */
export async function findOriginal(
  store: NoteStore,
  path: string,
  input: NoteInput,
  headerId?: number,
): Promise<Note | undefined> {
  const isHidden = (note: Note): boolean => !isOpen(note, Date.now()) || note.visibility !== 'public';
  const name = basename(path, extname(path));

  // A note of another site may have the same id.
  const sameId = headerId === undefined ? undefined : await store.get(headerId);
  const slugs = sameId ? [sameId.slug, ...sameId.formerSlugs] : [];
  if (sameId && (slugs.includes(input.slug ?? '') || sameId.published === input.published)) return sameId;

  const siblingPath = join(dirname(path), name.replace(COPY_SUFFIX, '') + extname(path));
  const sibling = await store.findByKey(fileKey('notes', siblingPath));
  if (sibling) return sibling;

  const sameSlug = await store.findByKey(slugKey(input.slug ?? name.toLowerCase()));
  if (sameSlug && isHidden(sameSlug)) return sameSlug;

  const text = input.content?.trim() ?? '';
  const title = titleOf({ properties: input.properties ?? {} });
  return (await findByOpening(store, text)).find((note) => {
    const own = note.content.trim();
    if (!isHidden(note)) return own === text && titleOf(note) === title;
    return own === text || (own.length >= MIN_MATCH_LENGTH && text.startsWith(own));
  });
}

/** The notes, hidden and deleted ones too, that hold the first words of a text. */
export async function findByOpening(store: NoteStore, content: string): Promise<Note[]> {
  const words = termsOf(openingText({ content, format: 'markdown' }).slice(0, 200)).slice(0, 6);
  return words.length > 0 ? store.search([words], { limit: 50 }) : [];
}
