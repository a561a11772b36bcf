// Eleventy and Astro leave it to a site's own code which posts are published. That code is read here, never run.
import { flagAt, type Fields } from './fields.js';

const MAX_LENGTH = 600;

/** The key of a post's data by which one of Eleventy's preprocessors would drop it. */
export function keyDroppedBy(code: string, data: Fields): string | undefined {
  const preprocessors = piecesAfter(code, 'addPreprocessor(').filter((piece) =>
    piece.includes('returnfalse'),
  );
  for (const piece of preprocessors) {
    const condition = piece.slice(0, piece.indexOf('returnfalse'));
    for (const [, not, key = '', comparison] of condition.matchAll(
      /[(&|](!?)\w+\.(\w+)(===?false|!==?true)?/g,
    )) {
      const dropsUnset = Boolean(not) || comparison?.endsWith('true');
      const droppedValue = !comparison?.endsWith('false');
      if (dropsUnset ? isUnset(data, key) : flagAt(data, key) === droppedValue) return key;
    }
  }
  return undefined;
}

/** The key of a post's data that fails the filter of an Astro route. */
export function keyFilteredBy(code: string, data: Fields): string | undefined {
  for (const piece of piecesAfter(code, 'getCollection(')) {
    const [filter = ''] = piece.split(/\.map\(|\.sort\(|params/);
    const tests = filter.matchAll(
      /(!?)(?:\w+\.)?data\.(\w+)(!==?true|===?false)?(?:===?true)?(?=&&|[);}:])/g,
    );
    for (const [, not, key = '', comparison] of tests) {
      const mustBeOff = Boolean(not || comparison);
      if (mustBeOff ? flagAt(data, key) : isUnset(data, key)) return key;
    }
  }
  return undefined;
}

function isUnset(data: Fields, key: string): boolean {
  return !data[key] || flagAt(data, key) === false;
}

/** What follows each `start`, without white space. */
function piecesAfter(code: string, start: string): string[] {
  const [, ...pieces] = code.replace(/\s+/g, '').split(start);
  return pieces.map((piece) => piece.slice(0, MAX_LENGTH));
}
