import { basename } from 'node:path';
import { readFields, type DateOptions, type Document } from '#core/documents';
import { originOf } from '../../import/candidate.js';
import { fieldsWhere } from './fields.js';

const DATE_KEY = /^(publishdate|date|pubdate|published|publishedat|created|createdat)$/;

/** The folder above `_posts` or `content`, where the pictures are. Any other folder is its own root. */
export function rootAbove(folder: string): string {
  return folder.replace(/\/(_posts|content)(\/posts?|\/blog)?$/, '');
}

/**
 * Identifies each file by the end of its path and by its date, or its text if it has none. Sites hold origins that
 * were made so: what goes into them must not change, however much better a date could be read.
 */
export class FileOrigins {
  /** The path of the file that has taken each origin. */
  readonly #taken = new Map<string, string>();
  readonly #root: string;

  constructor(
    givenFolder: string,
    private readonly options: DateOptions,
  ) {
    this.#root = rootAbove(givenFolder);
  }

  /** `path` is absolute. */
  of(path: string, { fields = {}, content }: Document): { origin: string; earlierOrigins?: string[] } {
    const within = path.slice(this.#root.length).replace(/(\/index)?\.\w+$/i, '');
    const dates = fieldsWhere(fields, (key) => DATE_KEY.test(key));
    const day = /^(\d{4}-\d\d-\d\d)-/.exec(basename(within || this.#root))?.[1];
    const mark = readFields(dates, this.options).input.published ?? day ?? content;
    const origin = originOf(within.split('/').slice(-2), mark);
    // Translations of a post may share the end of their paths, and an earlier import may have read either first.
    const first = this.#taken.get(origin);
    if (first !== undefined) {
      return { origin: originOf(within, mark), earlierOrigins: [originOf(first, mark)] };
    }
    this.#taken.set(origin, within);
    return { origin };
  }
}
