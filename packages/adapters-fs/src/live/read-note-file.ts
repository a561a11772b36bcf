import { splitFrontMatter, type Document } from '#core/documents';
import { invalid } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import type { Note } from '#core/notes';
import { decodeText } from '#core/text';
import { hasMergeConflict } from './conflict-markers.js';
import { ownIdOf } from './own-header.js';

const MAX_BYTES = 4 * LIMITS.bodyBytes;
const KEPT = 'The post keeps its last good text.';

/** Front matter that is closed, or else a first line that opens some. */
const LEADING_BLOCK = /^\s*(?:(---|\+\+\+|;;;)\w*[ \t]*\n(?:(?:[^\n]*\n)*?\1[ \t]*(?:\n|$))?|\{\s*")/;
/** Keys that show a block at the top of a pure file to be front matter, rather than prose between two rules. */
const KNOWN_KEY =
  /^[\s{]*"?(title|date|slug|tags|categories|(post-)?status|draft|published|private|unlisted|hidden|(location-)?visibility)"?\s*[:=]/im;
/** These two keys show it only with a yes or a no, since prose may well say "page: 12". */
const FLAG_LINE = /^[\s{]*"?(page|pinned)"?\s*[:=]\s*["']?(true|false|yes|no)\b/im;
/** A line that asks for the note to be hidden. */
const HIDING_LINE =
  /^[ \t]*"?((post-)?status|(location-)?visibility|draft|private|unlisted|hidden|published)"?\s*[:=]\s*["']?(draft|private|protected|unlisted|hidden|true|yes|false|no)["']?,?[ \t]*(#.*)?$/im;

/** Reads a new file. Throws, with a message for the dashboard, if it is not fit to become a note. */
export function readNewFile(bytes: Buffer, { isPure }: { isPure: boolean }): Document {
  const text = checkedText(bytes, '');
  return isPure ? pure(text) : splitFrontMatter(bytes);
}

/** Reads the changed file of a note. Throws, with a message for the dashboard, if it is broken or half written. */
export function readChangedFile(bytes: Buffer, note: Note): Document {
  const text = checkedText(bytes, note.content);
  const document = hasFrontMatter(bytes, text, note) ? splitFrontMatter(bytes) : pure(text);
  const { content } = document;

  const isCutShort = note.file?.frontMatter && !document.fields && /^(-|--|---[^]*)$/.test(text.trim());
  if (isCutShort && !LEADING_BLOCK.test(note.content)) {
    throw invalid(`The front matter is unfinished. ${KEPT}`);
  }
  if (text.trim() === '' || (content.trim() === '' && note.content.trim() !== '')) {
    throw invalid(`The file has no text. ${KEPT}`);
  }
  const header = new RegExp(`^starpunk: \\d+\\nid: ${note.id}$`, 'm');
  if (header.test(content) && !header.test(note.content)) {
    throw invalid(`Something stands above the front matter, which has to come first. ${KEPT}`);
  }
  const wish = firstLines(content).find(
    (line) => HIDING_LINE.test(line) && !firstLines(note.content).includes(line),
  );
  if (wish) throw invalid(`"${wish}" only counts between two lines of "---" at the top of the file. ${KEPT}`);
  return document;
}

function checkedText(bytes: Buffer, noteText: string): string {
  if (bytes.length > MAX_BYTES) throw invalid(`The file is larger than ${MAX_BYTES / MiB} MiB.`);
  if (bytes.subarray(2, 1000).includes('\0\0')) throw invalid('The file is not text.');
  const text = decodeText(bytes);
  if (hasMergeConflict(text, withUnixLineEnds(noteText))) {
    throw invalid(
      'The file has the markers of a merge conflict ("<<<<<<<"). It is taken in once they are gone.',
    );
  }
  return text;
}

function hasFrontMatter(bytes: Buffer, text: string, note: Note): boolean {
  if (note.file?.frontMatter || ownIdOf(bytes) === note.id) return true;
  const block = LEADING_BLOCK.exec(text)?.[0];
  if (block === undefined) return false;
  const noteText = withUnixLineEnds(note.content);
  // An app may send text that starts like front matter. It stays text, unless the owner puts a wish to hide it there.
  const noteBlock = LEADING_BLOCK.exec(noteText)?.[0];
  if (noteBlock !== undefined) {
    return block.split('\n').some((line) => HIDING_LINE.test(line) && !noteBlock.includes(line));
  }
  // Of a block that is not closed, the lines up to the first blank one tell.
  const isClosed = block.trim().includes('\n') && !block.trim().startsWith('{');
  const lines = isClosed ? block : (text.trimStart().split('\n\n', 1)[0] ?? '');
  return KNOWN_KEY.test(lines) || FLAG_LINE.test(lines);
}

/** A document without front matter. */
function pure(content: string): Document {
  return { isOwn: false, content };
}

/** The lines of the first paragraph. */
function firstLines(text: string): string[] {
  const [paragraph = ''] = withUnixLineEnds(text.trimStart().slice(0, 1000)).split('\n\n', 1);
  return paragraph.split('\n');
}

function withUnixLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
