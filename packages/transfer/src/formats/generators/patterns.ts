// Matching paths against the patterns in a site's settings.
import { createContext, Script } from 'node:vm';
import { SECOND } from '#core/clock';
import { invalid, quote } from '#core/errors';

export type PathTest = (path: string) => boolean;

const GLOB_PART = /\*\*\/|\*\*|\[[^\]]{1,100}\]|\{[^{}]{0,200}\}|[^]/g;
const context = createContext();
const match = new Script('expression.test(path)');

/** A regular expression in Go's syntax. One that runs away is stopped, and fails at once from then on. */
export function expressionTest(source: string, written = source): PathTest {
  const unusable = (): Error =>
    invalid(`The pattern ${quote(written)} in the site's settings cannot be used. Simplify it.`);
  let isUsable = true;
  return (path) => {
    if (!isUsable) throw unusable();
    try {
      context.expression = new RegExp(source.replace('(?i)', ''), source.includes('(?i)') ? 'i' : '');
      context.path = path;
      return match.runInContext(context, { timeout: 2 * SECOND }) === true;
    } catch {
      isUsable = false;
      throw unusable();
    }
  };
}

/** A glob, which also matches all that is below a folder that it matches. In Jekyll's, `*` crosses slashes. */
export function globTest(glob: string, { crossesSlashes = false, isWhole = false } = {}): PathTest {
  const pattern = glob.replace(/^\.?\/|\/$/g, '');
  if (!/[*?[{]/.test(pattern)) {
    return (path) => path === pattern || (!isWhole && path.startsWith(`${pattern}/`));
  }
  return expressionTest(
    `^${sourceOf(pattern, crossesSlashes ? '.' : '[^/]')}${isWhole ? '$' : '(/|$)'}`,
    glob,
  );
}

function sourceOf(glob: string, anyCharacter: string): string {
  return glob.replace(GLOB_PART, (part) => {
    if (part === '**/') return '(.*/)?';
    if (part === '**') return '.*';
    if (part === '*') return `${anyCharacter}*`;
    if (part === '?') return anyCharacter;
    if (part.length === 1) return part.replace(/[\\^$.+()|[\]{}]/, '\\$&');
    if (part.startsWith('[')) return part.replace('[!', '[^');
    const choices = part.slice(1, -1).split(',');
    return `(${choices.map((choice) => sourceOf(choice.replace(/^\//, ''), anyCharacter)).join('|')})`;
  });
}

/** The lines of a file like `.gitignore`. The last one that matches decides. */
export function ignoreTest(lines: string[]): PathTest {
  const rules = lines
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => {
      const glob = line.replace(/^!/, '');
      const isAnchored = /\/./.test(glob);
      const isName = !isAnchored && !/[*?[{]/.test(glob);
      const hasName: PathTest = (path) => path.split('/').includes(glob.replace('/', ''));
      return { ignores: glob === line, test: isName ? hasName : globTest(isAnchored ? glob : `**/${glob}`) };
    });
  return (path) => rules.findLast(({ test }) => test(path))?.ignores ?? false;
}
