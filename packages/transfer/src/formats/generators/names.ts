// What the names of files and folders say.
import { basename, dirname, normalize } from 'node:path';
import { DateTime } from 'luxon';

export const MARKDOWN = /\.(md|markdown|mdx|mdown|mkdn?|mkdown)$/i;
export const HTML = /\.(html?|njk|liquid)$/i;
export const OTHER_MARKUP = /\.(textile|adoc|asciidoc|rst|org|pandoc|pdc|mdoc)$/i;
/** What stands beside a site in its repository. */
export const REPOSITORY_FILE =
  /^(readme|licen[cs]e|changelog|contributing|code_of_conduct|agents|claude)(\.[\w-]+)?\.\w+$/i;

const LEADING_DAY = /^(\d{4})-(\d\d?)-(\d\d?)(?:[-_ ]+|$)/;
const DAY_IN_PATH = /(?<!\d)((?:19|20)\d\d)(?:([-/_.])(\d\d?)\2(\d\d?)|(\d\d)(\d\d))(?!\d)/g;
const PAGE_NAME =
  /^(about(-?(me|us))?|contact|now|uses|colophon|privacy(-policy)?|imprint|impressum|legal|terms|cv|resume)$/i;

export function withoutExtension(path: string): string {
  return path.replace(/\.\w+$/, '');
}

/** A path from some setting, as one from the site's root. The root itself is empty. */
export function tidyPath(path = ''): string {
  return normalize(`./${path}/`).replace(/^\.\/|\/$/g, '');
}

/** The rest of a path below a folder. Undefined if it is not there. */
export function pathBelow(folder: string, path: string): string | undefined {
  if (folder === '') return path;
  return path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : undefined;
}

/** The folders of a path, from the outermost. */
export function foldersOf(path: string): string[] {
  return path.split('/').slice(0, -1);
}

/** For `a/b/c.md`: the empty path, `a` and `a/b`. */
export function ancestorsOf(path: string): string[] {
  const folders = foldersOf(path);
  return ['', ...folders.map((_, i) => folders.slice(0, i + 1).join('/'))];
}

export function withoutDay(name: string): string {
  return name.replace(LEADING_DAY, '') || name;
}

/** A file's name without its extension and language, or the name of its folder if it is that folder's index. */
export function nameOf(path: string): string {
  const name = withoutExtension(basename(path));
  const isIndex = /^_?index(\.[a-z]{2}(-\w+)?)?$/i.test(withoutDay(name));
  return isIndex && path.includes('/') ? basename(dirname(path)) : name;
}

/** The last day that a path names, as in `2019-06-01-walk.md` or `2019/06/01/walk.md`. */
export function dayIn(path: string): string | undefined {
  const name = LEADING_DAY.exec(basename(path));
  const days = [...path.matchAll(DAY_IN_PATH)].map((match) => [
    match[1],
    match[3] ?? match[5],
    match[4] ?? match[6],
  ]);
  return [...days, ...(name ? [name.slice(1)] : [])]
    .map((parts) => parts.map((part = '') => part.padStart(2, '0')).join('-'))
    .findLast((day) => DateTime.fromISO(day).isValid);
}

/** Whether a name is About or one of its kin. */
export function isPageName(name: string): boolean {
  return PAGE_NAME.test(name);
}
