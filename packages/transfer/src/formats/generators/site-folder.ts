import { readdirSync, readFileSync, realpathSync, statSync, type Stats } from 'node:fs';
import { extname, join } from 'node:path';
import { invalid, messageOf } from '#core/errors';
import { LIMITS } from '#core/limits';
import { decodeText } from '#core/text';
import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';
import { exportedLiteral } from './javascript.js';
import { nameOf } from './names.js';

export const MAX_FILE_BYTES = 4 * LIMITS.bodyBytes;

/**
 * The files of a site, by their paths from its root. No setting and no symbolic link leads out of it. It reads
 * synchronously, since a template may name any other file in the middle of its conversion.
 */
export class SiteFolder {
  readonly #data = new Map<string, unknown>();
  #pathsByName?: Map<string, string[]>;

  /** `root` is a real path. */
  constructor(readonly root: string) {}

  /** Undefined for what is missing, or outside the folder. */
  stats(path: string): Stats | undefined {
    const whole = join(this.root, path);
    try {
      const stats = statSync(whole, { throwIfNoEntry: false });
      return stats && join(realpathSync.native(whole), '/').startsWith(join(this.root, '/'))
        ? stats
        : undefined;
    } catch {
      return undefined;
    }
  }

  has(path: string): boolean {
    return this.stats(path) !== undefined;
  }

  /** The first of these files that exists. */
  first(paths: string[]): string | undefined {
    return paths.find((path) => this.stats(path)?.isFile());
  }

  bytes(path: string): Buffer | undefined {
    const stats = this.stats(path);
    if (!stats?.isFile()) return undefined;
    if (stats.size > MAX_FILE_BYTES) throw invalid(`The file ${path} is too large.`);
    return readFileSync(join(this.root, path));
  }

  /** Empty if there is no such file. */
  text(path: string | undefined): string {
    const bytes = path && this.bytes(path);
    return bytes ? decodeText(bytes) : '';
  }

  /** What a file of settings or data holds. Throws if it is broken: it may have said what is not public. */
  data(path: string | undefined): unknown {
    if (!path) return undefined;
    try {
      if (!this.#data.has(path)) this.#data.set(path, parse(this.text(path), extname(path)));
    } catch (error) {
      throw invalid(`${path} cannot be read: ${messageOf(error).split('\n')[0]}`);
    }
    return this.#data.get(path);
  }

  /** The paths of the files below a folder, but for hidden ones and packages. */
  *files(folder = ''): Iterable<string> {
    if (!this.stats(folder)?.isDirectory()) return;
    for (const entry of readdirSync(join(this.root, folder), { withFileTypes: true })) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory()) yield* this.files(join(folder, entry.name));
      else if (entry.isFile()) yield join(folder, entry.name);
    }
  }

  /** The files whose `nameOf` this is, in any case. */
  filesNamed(name: string): string[] {
    if (!this.#pathsByName) {
      this.#pathsByName = new Map();
      for (const path of this.files()) {
        const key = nameOf(path).normalize().toLowerCase();
        const paths = this.#pathsByName.get(key) ?? [];
        paths.push(path);
        this.#pathsByName.set(key, paths);
      }
    }
    return this.#pathsByName.get(name.normalize().toLowerCase()) ?? [];
  }
}

function parse(text: string, extension: string): unknown {
  if (!text.trim()) return undefined;
  if (extension === '.json') return JSON.parse(text);
  if (extension === '.toml') return JSON.parse(JSON.stringify(parseToml(text)));
  if (/[jt]s$/.test(extension)) return exportedLiteral(text);
  // Settings often end with a rule, as front matter does, which YAML takes for the start of a second document.
  const oneDocument = text.trimEnd().replace(/\n---$/, '');
  return parseYaml(oneDocument, { merge: true, uniqueKeys: false, logLevel: 'error' });
}
