import { sha256 } from '#core/crypto';
import { quote, StarPunkError } from '#core/errors';
import {
  isSnapshotName,
  MANIFEST_VERSION,
  parseFile,
  parseManifest,
  type Manifest,
  type ManifestFile,
} from './manifest.js';
import type { Snapshot } from './target.js';

const ORIGINALS = 'manifests';
const COPIES = 'finished';

/** The small text files of a target, by their paths in it. Each write and removal is atomic and durable. */
export interface ManifestFiles {
  namesIn(folder: string): Promise<string[]>;
  /** Undefined if there is no such file. One that cannot be read for damage counts as empty. */
  read(path: string): Promise<string | undefined>;
  write(path: string, text: string): Promise<void>;
  /** A missing file is no error. */
  remove(path: string): Promise<void>;
  modifiedAt(path: string): Promise<number>;
}

interface StoredManifest {
  manifest: Manifest;
  isFinished: boolean;
  damage?: Snapshot['manifestDamage'];
}

/**
 * A target's manifests. Each has a checksum, and gets a second copy when its backup finishes: with one copy, a
 * single flipped bit could cost a whole snapshot.
 */
export class Manifests {
  constructor(private readonly files: ManifestFiles) {}

  async names(): Promise<string[]> {
    const files = await this.files.namesIn(ORIGINALS);
    return files.flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []).filter(isSnapshotName);
  }

  async add(manifest: Manifest): Promise<void> {
    if ((await this.names()).includes(manifest.name)) {
      throw new StarPunkError('conflict', `There is a snapshot called ${manifest.name} already.`);
    }
    await this.files.remove(pathIn(COPIES, manifest.name));
    await this.#write(ORIGINALS, manifest);
  }

  async read(name: string): Promise<StoredManifest> {
    const originalText = isSnapshotName(name) ? await this.files.read(pathIn(ORIGINALS, name)) : undefined;
    if (originalText === undefined) {
      throw new StarPunkError('not_found', `There is no snapshot called ${quote(name)}.`);
    }
    const copyText = await this.files.read(pathIn(COPIES, name));
    const isFinished = copyText !== undefined;

    const original = parseIfSound(originalText, name);
    if (original) {
      const isCopyDamaged = isFinished && copyText !== originalText && !parseIfSound(copyText, name);
      return { manifest: original, isFinished, damage: isCopyDamaged ? 'copy' : undefined };
    }
    const copy = isFinished && parseIfSound(copyText, name);
    if (copy) return { manifest: copy, isFinished, damage: 'copy' };
    const time = await this.#timeOf(name);
    const manifest = { version: MANIFEST_VERSION, name, time, files: readableEntries(originalText) };
    return { manifest, isFinished, damage: 'whole' };
  }

  /** Makes a manifest's second copy, and mends every manifest that still has one sound copy. */
  async finish(name: string): Promise<void> {
    const finished = await this.read(name);
    if (!finished.damage) await this.#write(COPIES, finished.manifest);
    for (const other of await this.names()) {
      const { manifest, damage } = await this.read(other);
      if (damage !== 'copy') continue;
      await this.#write(ORIGINALS, manifest);
      await this.#write(COPIES, manifest);
    }
  }

  async remove(name: string): Promise<void> {
    await this.read(name);
    await this.files.remove(pathIn(ORIGINALS, name));
    await this.files.remove(pathIn(COPIES, name));
  }

  /** When a snapshot was taken, without its manifest: by its name if that is a time, and else by its file. */
  async #timeOf(name: string): Promise<string> {
    const time = name.replace(/T(\d\d)-(\d\d)-(\d\d)-(\d{3})Z$/, 'T$1:$2:$3.$4Z');
    if (time !== name && !Number.isNaN(Date.parse(time))) return time;
    return new Date(await this.files.modifiedAt(pathIn(ORIGINALS, name))).toISOString();
  }

  #write(folder: string, manifest: Manifest): Promise<void> {
    const checksum = sha256(JSON.stringify(manifest));
    return this.files.write(pathIn(folder, manifest.name), JSON.stringify({ ...manifest, checksum }));
  }
}

function pathIn(folder: string, name: string): string {
  return `${folder}/${name}.json`;
}

function parseIfSound(text: string, name: string): Manifest | undefined {
  try {
    const { checksum, ...content } = JSON.parse(text) as Record<string, unknown>;
    const manifest = parseManifest(content);
    // A manifest need not have a checksum. An unknown key in such a one is a known key that was damaged.
    const isIntact =
      checksum === undefined
        ? Object.keys(content).every((key) => key in manifest)
        : checksum === sha256(JSON.stringify(content));
    return isIntact && manifest.name === name ? manifest : undefined;
  } catch {
    return undefined;
  }
}

/** The entries that can still be read in a damaged manifest. */
function readableEntries(text: string): ManifestFile[] {
  const entries = text.match(/\{"path":"(?:[^"\\]|\\.)*"[^{}]*\}/g) ?? [];
  return entries.flatMap((entry) => {
    try {
      return parseFile(JSON.parse(entry));
    } catch {
      return [];
    }
  });
}
