import { readdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { ifMissing, replaceFile, syncFolder } from '#adapters-fs/disk';
import { sha256 } from '#core/crypto';
import { hasCode, quote, StarPunkError } from '#core/errors';
import {
  isSnapshotName,
  MANIFEST_VERSION,
  parseFile,
  parseManifest,
  type Manifest,
  type ManifestFile,
} from './manifest.js';
import type { Snapshot } from './target.js';

interface StoredManifest {
  manifest: Manifest;
  isFinished: boolean;
  damage?: Snapshot['manifestDamage'];
}

/**
 * A target's manifests. Each has a checksum, and gets a second copy when its backup finishes: with one copy, a
 * single flipped bit could cost a whole snapshot.
 */
export class ManifestFolder {
  readonly #originals: string;
  readonly #copies: string;

  constructor(targetPath: string) {
    this.#originals = join(targetPath, 'manifests');
    this.#copies = join(targetPath, 'finished');
  }

  async names(): Promise<string[]> {
    const files = (await readdir(this.#originals).catch(ifMissing)) ?? [];
    return files.flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []).filter(isSnapshotName);
  }

  async add(manifest: Manifest): Promise<void> {
    if ((await this.names()).includes(manifest.name)) {
      throw new StarPunkError('conflict', `There is a snapshot called ${manifest.name} already.`);
    }
    await rm(pathIn(this.#copies, manifest.name), { force: true });
    await write(this.#originals, manifest);
  }

  async read(name: string): Promise<StoredManifest> {
    const originalText = isSnapshotName(name) ? await readText(this.#originals, name) : undefined;
    if (originalText === undefined) {
      throw new StarPunkError('not_found', `There is no snapshot called ${quote(name)}.`);
    }
    const copyText = await readText(this.#copies, name);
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
    if (!finished.damage) await write(this.#copies, finished.manifest);
    for (const other of await this.names()) {
      const { manifest, damage } = await this.read(other);
      if (damage !== 'copy') continue;
      await write(this.#originals, manifest);
      await write(this.#copies, manifest);
    }
  }

  async remove(name: string): Promise<void> {
    await this.read(name);
    await rm(pathIn(this.#originals, name));
    await syncFolder(this.#originals);
    await rm(pathIn(this.#copies, name), { force: true });
  }

  /** When a snapshot was taken, without its manifest: by its name if that is a time, and else by its file. */
  async #timeOf(name: string): Promise<string> {
    const time = name.replace(/T(\d\d)-(\d\d)-(\d\d)-(\d{3})Z$/, 'T$1:$2:$3.$4Z');
    if (time !== name && !Number.isNaN(Date.parse(time))) return time;
    return (await stat(pathIn(this.#originals, name))).mtime.toISOString();
  }
}

function pathIn(folder: string, name: string): string {
  return join(folder, `${name}.json`);
}

function write(folder: string, manifest: Manifest): Promise<void> {
  const checksum = sha256(JSON.stringify(manifest));
  return replaceFile(pathIn(folder, manifest.name), JSON.stringify({ ...manifest, checksum }));
}

/** A manifest's text, or undefined if there is no such file. One that the disk cannot read counts as empty. */
function readText(folder: string, name: string): Promise<string | undefined> {
  return readFile(pathIn(folder, name), 'utf8').catch((error: unknown) =>
    hasCode(error, 'EIO', 'EISDIR') ? '' : ifMissing(error),
  );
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
