import type { Note } from '#core/notes';
import { textOf } from '#core/properties';
import { diffArrays } from 'diff/lib/diff/array.js';
import { diffWordsWithSpace } from 'diff/lib/diff/word.js';

/** A field other than the text that differs between two versions. An empty value is one that is not set. */
interface FieldChange {
  field: string;
  before: string;
  after: string;
}

/** A stretch of text, and whether one version alone has it. */
interface TextPart {
  text: string;
  change?: 'added' | 'removed';
}

/**
 * How many edits a comparison may find before it gives up. Comparing takes time that grows with the square of the
 * number of edits.
 */
const MAX_EDITS = 1000;
const LABELS = new Map([
  ['name', 'title'],
  ['category', 'tags'],
]);

export function fieldChanges(before: Note, after: Note): FieldChange[] {
  const old = fieldsOf(before);
  const current = fieldsOf(after);
  return [...new Set([...old.keys(), ...current.keys()])]
    .map((field) => ({ field, before: old.get(field) ?? '', after: current.get(field) ?? '' }))
    .filter((change) => change.before !== change.after);
}

/**
 * Compares two texts word by word. Texts with too little in common for that are compared by lines, or else as a
 * whole.
 */
export function textChanges(before: string, after: string): TextPart[] {
  const parts = byWords(before, after) ?? byLines(before, after);
  if (!parts) {
    return [
      { text: before, change: 'removed' },
      { text: after, change: 'added' },
    ];
  }
  return parts.map(({ value, added, removed }) => {
    if (added) return { text: value, change: 'added' };
    return { text: value, change: removed ? 'removed' : undefined };
  });
}

type Parts = { value: string; added: boolean; removed: boolean }[] | undefined;

function byWords(before: string, after: string): Parts {
  return diffWordsWithSpace(before, after, { maxEditLength: MAX_EDITS });
}

function byLines(before: string, after: string): Parts {
  const linesOf = (text: string): string[] => text.split(/(?<=\n)/);
  const parts = diffArrays(linesOf(before), linesOf(after), { maxEditLength: MAX_EDITS });
  return parts?.map((part) => ({ ...part, value: part.value.join('') }));
}

function fieldsOf(note: Note): Map<string, string> {
  const { slug, published, status, visibility, deleted = '', type, format } = note;
  const fields = new Map(
    Object.entries({ address: slug, date: published, status, visibility, deleted, type, format }),
  );
  fields.set('pin', note.pinned ? 'pinned' : '');
  fields.set('kind', note.page ? 'page' : 'post');
  fields.set('line breaks', note.lineBreaks === false ? 'joined' : 'kept');
  for (const [name, values] of Object.entries(note.properties)) {
    const label = LABELS.get(name) ?? name;
    const texts = values.map((value) => (typeof value === 'object' ? JSON.stringify(value) : textOf(value)));
    fields.set(fields.has(label) ? `property ${name}` : label, texts.join(', '));
  }
  return fields;
}
