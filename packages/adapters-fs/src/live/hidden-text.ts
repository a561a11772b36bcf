import { existsSync } from 'node:fs';
import { invalid, quote } from '#core/errors';
import { isOpen, type Note } from '#core/notes';
import type { MarkdownFolder } from '../notes/markdown-folder.js';
import { placeOf } from '../notes/note-files.js';
import { findByOpening } from './copies.js';

/** How long a text must be to count as copied. A shorter one may turn up inside another by chance. */
const MIN_MATCH_LENGTH = 20;

/**
 * Throws if an edit on disk would show readers a text that has only ever been hidden: an old draft of this note, or
 * a copy of a hidden note. A pure file has no header that would give such a save away.
 */
export async function checkNoHiddenText(folder: MarkdownFolder, note: Note, edited: Note): Promise<void> {
  const audienceLevel = Math.min(audienceLevelOf(note), audienceLevelOf(edited));
  const text = edited.content.trim();
  if (audienceLevel === 0 || text === note.content.trim()) return;

  const versions = [...folder.history.all(note.id).map((version) => version.note), note];
  const shown = versions.filter((version) => audienceLevelOf(version) >= audienceLevel);
  const revealsTextOf = (hidden: Note): boolean => {
    if (audienceLevelOf(hidden) >= audienceLevel) return false;
    const whole = hidden.content.trim();
    // Line by line, since the old text may have been changed here and there.
    const lines = whole.split('\n').map((line) => line.trim());
    const secrets = whole === text ? [whole] : lines.filter((line) => line.length >= MIN_MATCH_LENGTH);
    return secrets.some(
      (secret) => !shown.some(({ content }) => content.includes(secret)) && text.includes(secret),
    );
  };

  if (versions.some(revealsTextOf)) {
    throw invalid(
      'The file has a text from when the post was hidden, so the post stays as it is. To publish that text, restore it from the history.',
    );
  }
  // A file that was moved here, as when a conflict is settled, is gone from its old place.
  const others = await findByOpening(folder.notes, text);
  const original = others.find(
    (other) => other.id !== note.id && revealsTextOf(other) && hasFile(folder, other),
  );
  if (original) {
    throw invalid(
      `The file has the text of the hidden post ${quote(original.slug)}, so its own post stays as it is. To publish that text here, use the editor or remove the other file.`,
    );
  }
}

/** 0 if only the owner can read the note, 1 if it takes its link, and 2 if it is public. */
function audienceLevelOf(note: Note): number {
  if (!isOpen(note, Date.now())) return 0;
  return note.visibility === 'public' ? 2 : 1;
}

function hasFile({ files }: MarkdownFolder, note: Note): boolean {
  const place = placeOf(note);
  return place !== undefined && existsSync(files.pathOf(place));
}
