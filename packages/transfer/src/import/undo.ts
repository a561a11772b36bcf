import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { invalid } from '#core/errors';
import { mediaIdsIn } from '#core/media';
import { originKey, type Note } from '#core/notes';
import type { ImportTarget } from './import-target.js';
import { LEDGER_COLLECTION, runOf, type LedgerEntry, type LedgerPage } from './ledger.js';
import { differences, hashesOf, inputFor } from './note-fields.js';

export interface UndoResult {
  source: string;
  /** When that import began. */
  startedAt: number;
  /** It was cut short. */
  isUnfinished: boolean;
  removed: number;
  /** Notes that an update had changed. */
  restored: number;
  /** The notes that have been edited or answered since, and so stay as they are. */
  kept: Note[];
}

interface UndoOptions {
  /** The path of the source. By default it is that of the latest import. */
  path?: string;
  dryRun?: boolean;
  progress?: (result: UndoResult) => void;
}

/** Takes back the latest import that changed something. It can be run again after a crash. */
export async function undoImport(
  target: ImportTarget,
  { path, dryRun, progress }: UndoOptions,
): Promise<UndoResult> {
  const store = target.storage.records<LedgerPage>(LEDGER_COLLECTION);
  const sources = path && [path, await realpath(path).catch(() => resolve(path))];
  const all = (await store.list()).filter(([, { source }]) => !sources || sources.includes(source));
  const latest = all.at(-1);
  if (!latest) throw invalid(`There is no import${path ? ` of ${path}` : ''} to undo.`);
  const pages = all.filter(([key]) => runOf(key) === runOf(latest[0]));

  const result: UndoResult = {
    source: latest[1].source,
    startedAt: runOf(latest[0]),
    isUnfinished: pages.some(([, page]) => page.isUnfinished),
    removed: 0,
    restored: 0,
    kept: [],
  };
  progress?.(result);
  // A run that was taken up again has a second entry for each note that it then finished with.
  const entries = pages.flatMap(([, page]) => page.notes);
  const finished = new Set(entries.filter(({ isPlanned }) => !isPlanned).map(({ origin }) => origin));
  for (const [, page] of pages.toReversed()) {
    const latestEntries = page.notes.filter(({ origin, isPlanned }) => !isPlanned || !finished.has(origin));
    await Promise.all(latestEntries.map((entry) => undoEntry(target, entry, result, dryRun)));
    progress?.(result);
  }
  if (dryRun) return result;
  for (const [, { profile, settings }] of pages) {
    if (profile) await target.profile.takeBack(profile);
    if (settings) await target.savedSettings.takeBack(settings);
  }
  await removeUnused(
    target,
    pages.flatMap(([, page]) => page.mediaIds),
  );
  // Page 0 goes last, so that an undo which is cut short is not followed by that of another import.
  for (const [key] of pages.toReversed()) await store.delete(key);
  return result;
}

async function undoEntry(
  { storage, notes, responses }: ImportTarget,
  entry: LedgerEntry,
  result: UndoResult,
  dryRun?: boolean,
): Promise<void> {
  const note = await storage.notes.findByKey(originKey(entry.origin));
  if (!note) return;
  const { replaced, slug = note.slug, responses: imported = 0 } = entry;
  const current = hashesOf(note);
  if (entry.plannedHashes && differences(entry.hashes, current).length === 0) return;
  const [first = { note }] = entry.isPlanned ? await notes.history(note.id) : [];
  const edited = differences(
    entry.isPlanned ? hashesOf(first.note) : (entry.plannedHashes ?? entry.hashes),
    current,
  );
  const isInUse = replaced
    ? note.deleted || edited.some((name) => name in replaced)
    : edited.length > 0 || note.slug !== slug || (await responses.allUnder(note.id)).length > imported;
  if (isInUse) {
    result.kept.push(note);
    return;
  }
  result[replaced ? 'restored' : 'removed']++;
  if (dryRun) return;
  const options = { ifVersion: note.version, quiet: true };
  if (replaced) {
    await notes.update(note.id, inputFor(note, replaced), options);
    return;
  }
  await notes.delete(note.id, options);
  await responses.removeUnder(note.id);
  await notes.purge(note.id, { quiet: true });
}

async function removeUnused({ notes, profile, media }: ImportTarget, ids: string[]): Promise<void> {
  const inUse = await notes.as('owner').mediaInUse();
  for (const id of mediaIdsIn(JSON.stringify(await profile.get()))) inUse.add(id);
  await media.deleteMany(ids.filter((id) => !inUse.has(id)));
}

export function describeUndo({ removed, restored, kept }: UndoResult): string {
  return `${removed} removed, ${restored} put back as they were, ${kept.length} kept as edited or answered since`;
}
