const FENCE = /^ {0,3}(```|~~~)/;

interface Conflict {
  /** From the first marker to the last. */
  text: string;
  /** What each side has between the markers. */
  sides: string[];
  isInCodeBlock: boolean;
}

/**
 * Whether a file holds a merge conflict, or what is left of one. Markers that the note already has are a part of its
 * text. So are markers in a code block, as in a post about git, unless they enclose the note's present lines.
 */
export function hasMergeConflict(fileText: string, noteText: string): boolean {
  return conflictsIn(fileText)
    .filter(({ text }) => !noteText.includes(text))
    .some(
      ({ sides, isInCodeBlock }) => !isInCodeBlock || sides.some((side) => side && noteText.includes(side)),
    );
}

function conflictsIn(text: string): Conflict[] {
  const conflicts: Conflict[] = [];
  let isInCodeBlock = false;
  let lines: string[] = [];
  for (const line of text.split('\n')) {
    if (lines.length > 0 || /^(<{7}|>{7})( |$)/.test(line)) lines.push(line);
    else if (FENCE.test(line)) isInCodeBlock = !isInCodeBlock;
    if (lines.length > 0 && /^>{7}( |$)/.test(line)) {
      conflicts.push(toConflict(lines, isInCodeBlock));
      lines = [];
    }
  }
  if (lines[0] !== undefined) conflicts.push({ text: lines[0], sides: [], isInCodeBlock });
  return conflicts;
}

function toConflict(lines: string[], isInCodeBlock: boolean): Conflict {
  const sides = lines
    .slice(1, -1)
    .join('\n')
    .split(/^(?:={7}|\|{7}.*)$/m);
  return { text: lines.join('\n'), sides: sides.map((side) => side.trim()), isInCodeBlock };
}
