import { invalid, quote } from '#core/errors';
import { isObject } from '#core/properties';

export const MANIFEST_VERSION = 1;

export interface ManifestFile {
  /** Within the data folder. */
  path: string;
  sha256: string;
  size: number;
  /** When it was last changed. */
  time: string;
  mode: number;
}

export interface Manifest {
  version: number;
  name: string;
  time: string;
  /** How many notes the site had, if that is known. */
  notes?: number;
  files: ManifestFile[];
}

/** A new manifest, which is named after its time. */
export function manifestAt(now: number, notes: number | undefined, files: ManifestFile[]): Manifest {
  const time = new Date(now).toISOString();
  return { version: MANIFEST_VERSION, name: time.replace(/[:.]/g, '-'), time, notes, files };
}

export function isSnapshotName(name: unknown): name is string {
  return typeof name === 'string' && /^\w[\w.:-]{0,99}$/.test(name);
}

/** Checks a manifest strictly, since it may come from another machine and its paths are written to. */
export function parseManifest(json: unknown): Manifest {
  const {
    version = MANIFEST_VERSION,
    name,
    time,
    notes,
    files,
  } = isObject(json) ? json : ({} as Record<string, unknown>);
  if (version !== MANIFEST_VERSION) {
    throw invalid(`The manifest has version ${quote(version)}, and this StarPunk reads ${MANIFEST_VERSION}.`);
  }
  if (!isSnapshotName(name) || !isTime(time) || !Array.isArray(files)) {
    throw invalid('A manifest needs a name, a time and a list of files.');
  }
  return { version, name, time, notes: isCount(notes) ? notes : undefined, files: files.map(parseFile) };
}

export function parseFile(file: unknown): ManifestFile {
  const { path, sha256, size, time, mode } = isObject(file) ? file : ({} as Record<string, unknown>);
  const isInside = typeof path === 'string' && path.split('/').every((part) => !/^\.{0,2}$|\0/.test(part));
  const isHash = typeof sha256 === 'string' && /^[0-9a-f]{64}$/.test(sha256);
  if (isInside && isHash && isTime(time) && isCount(size) && isCount(mode)) {
    return { path, sha256, size, time, mode };
  }
  throw invalid(`The entry for ${quote(path)} needs a relative path, a sha256, a size, a time and a mode.`);
}

function isTime(value: unknown): value is string {
  return typeof value === 'string' && !Number.isNaN(Date.parse(value));
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}
