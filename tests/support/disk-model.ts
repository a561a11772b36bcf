import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';

const SECTOR = 512;
const ROOT = 'folder 0';

/**
 * What a list of system calls did to the folder `root`, which was empty, and when each change became safe.
 *
 * Files and folders are nodes, named like "file 7". A change is one sector of a write, a new size, or an atomic change of
 * folder entries. It is safe once its file or folder has been flushed. Flushing a file does not save its name, and
 * flushing a folder does not save the files in it.
 */
export class DiskModel {
  /** Each has the `nodes` whose flush saves it, and the numbers of the calls that made it (`at`) and saved it. */
  changes = [];
  /** The numbers of the calls that flushed something. */
  flushes = [];
  #root;
  #live = new DiskState();
  #descriptors = new Map();
  #lastNode = 0;
  #at = 0;

  /** `root` is also the working folder of the calls. */
  constructor(root, calls) {
    this.#root = root;
    for (const [at, call] of calls.entries()) {
      this.#at = at;
      this.#follow(call);
    }
  }

  /** The changes that a power cut just before the call `cut` may or may not keep. */
  unsafeAt(cut) {
    return this.changes.filter(({ at, savedAt }) => at < cut && savedAt >= cut);
  }

  /** The disk after that power cut, as a map from paths to bytes, or to null for a folder. */
  stateAt(cut, survivors) {
    const kept = new Set(survivors);
    const state = new DiskState();
    for (const change of this.changes) {
      if (change.savedAt < cut || kept.has(change)) state.apply(change);
    }
    return new Map(state.walk());
  }

  #follow(call) {
    const { name, args, strings, descriptors, result } = call;
    if (/^(open|mkdir|rename|link|unlink|rmdir)/.test(name)) {
      const paths = strings.map((path, i) => resolve(descriptors[i]?.path ?? this.#root, path.toString()));
      if (paths.some((path) => this.#isInside(path))) this.#followPathCall(call, paths);
      return;
    }
    const target = descriptors.at(-1);
    if (!target || !this.#isInside(target.path)) return;
    const file = this.#descriptors.get(target.number);
    const number = Number(args.at(-1));
    if (name.endsWith('sync')) {
      this.#flush(file.node, call.began);
    } else if (name === 'ftruncate') {
      this.#add({ nodes: [file.node], size: number });
    } else if (name === 'copy_file_range') {
      const source = this.#live.bytesOf(this.#descriptors.get(descriptors[0].number).node);
      this.#write(file, Buffer.from(source.subarray(file.position, file.position + result)));
    } else {
      this.#write(
        file,
        Buffer.concat(strings).subarray(0, result),
        name.startsWith('pwrite') ? number : undefined,
      );
    }
  }

  #followPathCall({ name, args, result }, [path, newPath]) {
    if (name.startsWith('open')) return this.#open(path, args.join(), result);
    if (name.startsWith('mkdir')) return this.#create(path, true);
    const node = this.#nodeAt(path);
    const from = name.startsWith('link') ? undefined : this.#entryFor(path);
    const to = newPath && this.#entryFor(newPath);
    this.#add({ nodes: [from?.folder, to?.folder], node, from, to });
  }

  #open(path, flags, descriptor) {
    if (this.#nodeAt(path) === undefined) this.#create(path, false);
    else if (flags.includes('O_TRUNC')) this.#add({ nodes: [this.#nodeAt(path)], size: 0 });
    this.#descriptors.set(descriptor, {
      node: this.#nodeAt(path),
      position: 0,
      appends: flags.includes('O_APPEND'),
    });
  }

  #create(path, isFolder) {
    const to = this.#entryFor(path);
    this.#lastNode++;
    this.#add({ nodes: [to.folder], node: `${isFolder ? 'folder' : 'file'} ${this.#lastNode}`, to });
  }

  #write(file, bytes, givenOffset) {
    const start = file.appends ? this.#live.bytesOf(file.node).length : (givenOffset ?? file.position);
    if (givenOffset === undefined) file.position = start + bytes.length;
    for (let done = 0; done < bytes.length;) {
      const offset = start + done;
      const piece = bytes.subarray(done, done + SECTOR - (offset % SECTOR));
      this.#add({ nodes: [file.node], offset, bytes: piece });
      done += piece.length;
    }
  }

  /** A flush saves only what had been done when it began. */
  #flush(node, began) {
    this.flushes.push(this.#at);
    for (const change of this.changes) {
      if (change.at < began && change.nodes.includes(node))
        change.savedAt = Math.min(change.savedAt, this.#at);
    }
  }

  #add(details) {
    const change = { ...details, at: this.#at, savedAt: Infinity };
    this.changes.push(change);
    this.#live.apply(change);
  }

  #isInside(path) {
    return `${path}/`.startsWith(`${this.#root}/`);
  }

  #entryFor(path) {
    return { folder: this.#nodeAt(dirname(path)), name: basename(path) };
  }

  #nodeAt(path) {
    const names = relative(this.#root, path).split('/').filter(Boolean);
    return names.reduce((folder, name) => this.#live.entriesOf(folder).get(name), ROOT);
  }
}

/** The entries of each folder and the bytes of each file. */
class DiskState {
  #entries = new Map();
  #files = new Map();

  entriesOf(folder) {
    if (!this.#entries.has(folder)) this.#entries.set(folder, new Map());
    return this.#entries.get(folder);
  }

  bytesOf(node) {
    const { buffer, size } = this.#fileOf(node);
    return buffer.subarray(0, size);
  }

  apply({ nodes: [file], node, from, to, size, offset, bytes }) {
    if (from && this.entriesOf(from.folder).get(from.name) === node)
      this.entriesOf(from.folder).delete(from.name);
    if (to) this.entriesOf(to.folder).set(to.name, node);
    if (size !== undefined) this.#resize(file, size);
    if (bytes) {
      this.#resize(file, Math.max(this.#fileOf(file).size, offset + bytes.length));
      bytes.copy(this.#fileOf(file).buffer, offset);
    }
  }

  *walk(folder = ROOT, prefix = '') {
    for (const [name, node] of this.entriesOf(folder)) {
      const isFolder = node.startsWith('folder');
      yield [prefix + name, isFolder ? null : this.bytesOf(node)];
      if (isFolder) yield* this.walk(node, `${prefix}${name}/`);
    }
  }

  #fileOf(node) {
    if (!this.#files.has(node)) this.#files.set(node, { buffer: Buffer.alloc(0), size: 0 });
    return this.#files.get(node);
  }

  /** The buffer has room to spare, since a database grows by thousands of sectors. */
  #resize(node, size) {
    const file = this.#fileOf(node);
    if (size > file.buffer.length) file.buffer = Buffer.concat([file.buffer], size * 2);
    if (size < file.size) file.buffer.fill(0, size);
    file.size = size;
  }
}

/**
 * Builds a state in an empty folder. A file that ended up the same in the real folder `original` gets its exact
 * time from there. All else is a minute old, as it would be after a restart.
 */
export function buildState(state, folder, original) {
  for (const [path, bytes] of state) {
    if (bytes) writeFileSync(join(folder, path), bytes);
    else mkdirSync(join(folder, path));
  }
  const aMinuteAgo = new Date(Date.now() - 60_000);
  for (const path of state.keys()) utimesSync(join(folder, path), aMinuteAgo, aMinuteAgo);

  const isFinal = (path) =>
    existsSync(join(original, path)) && state.get(path)?.equals(readFileSync(join(original, path)));
  const final = [...state.keys()].filter(isFinal);
  // Node cannot set a time to the nanosecond.
  const flags = ['--attributes-only', '--preserve=timestamps', '--parents'];
  if (final.length > 0) execFileSync('cp', [...flags, ...final, folder], { cwd: original });
}
