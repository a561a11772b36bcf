import { hasCode, invalid } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';
import { aliasKey, MemoryNoteStore, NoteService, type Note, type NoteInput } from '#core/notes';
import type { Imported } from './candidate.js';
import type { ImportTarget } from './import-target.js';
import { fingerprintOf, KnownNotes } from './known-notes.js';
import type { Ledger, LedgerEntry } from './ledger.js';
import { differences, hashesOf, inputFor, pickFields } from './note-fields.js';
import type { Relinker } from './relinker.js';
import type { Remark } from './report.js';

type Outcome = 'added' | 'updated' | 'known';
type Remarker = (remark: Remark) => void;

/** The routes that answer by themselves, so that no redirect can take their place. */
const OWN_ADDRESS = /^\/(admin|archive|health|micropub|photos|search|tags|webmention)\/?$/;

/** Adds one post to the site, or updates the note that was made from it before. */
export class NoteImporter {
  readonly #known: KnownNotes;

  constructor(
    private readonly target: ImportTarget,
    private readonly relinker: Relinker,
    private readonly ledger: Ledger,
    private readonly options: { dryRun?: boolean; update?: boolean },
  ) {
    this.#known = new KnownNotes(target.storage.notes, ledger);
  }

  async import(candidate: Imported, remark: Remarker): Promise<Outcome> {
    if (Buffer.byteLength(candidate.input.content ?? '') > LIMITS.bodyBytes) {
      throw invalid(`The text is larger than ${LIMITS.bodyBytes / MiB} MiB.`);
    }
    const imported = await this.#known.withOwnOrigin(candidate);
    const known = await this.#known.find(imported);
    if (known?.origin && !this.options.dryRun && this.ledger.wasCutShortAt(known.origin)) {
      await this.#finishAdding(known, imported);
      return 'known';
    }
    if (known && !(this.options.update && known.origin && !known.deleted)) return 'known';
    imported.remarks?.forEach(remark);
    const input = await this.relinker.relink(imported, remark);
    return known ? this.#update(known, input, imported, remark) : this.#add(input, imported, remark);
  }

  async #add(input: NoteInput, imported: Imported, remark: Remarker): Promise<Outcome> {
    const { provenance, file, responses = [] } = imported;
    const { dryRun } = this.options;
    const { origin = '' } = provenance;
    const planned: LedgerEntry = { origin, file, hashes: {}, responses: responses.length, isPlanned: true };
    if (!dryRun && origin) await this.ledger.plan(planned);
    const notes = dryRun ? this.#scratchNotes() : this.target.notes;
    const note = await notes.create(input, { ...provenance, quiet: true }).catch((error: unknown) => {
      if (!hasCode(error, 'temporarily_unavailable')) this.ledger.settle(planned);
      if (!hasCode(error, 'conflict')) throw error;
    });
    if (!note) return 'known';
    const [address] = provenance.aliases ?? [];
    if (address && !note.aliases?.some((alias) => aliasKey(alias) === aliasKey(address))) {
      remark({ kind: 'address', detail: `${address} leads to another post.` });
    }
    const slugInAddress = /^\/note\/([^/]+)\/?$/.exec(address ?? '')?.[1];
    if (address && (OWN_ADDRESS.test(address) || (slugInAddress && slugInAddress !== note.slug))) {
      remark({ kind: 'address', detail: `${address} is one of this site's own pages.` });
    }
    if (dryRun) return 'added';
    await this.#finishAdding(note, imported);
    this.ledger.settle(planned);
    return 'added';
  }

  async #finishAdding(note: Note, imported: Imported): Promise<void> {
    const { file, responses = [] } = imported;
    await this.target.responses.adopt(note.id, responses);
    if (!note.origin) return;
    // One that was edited while its import lay unfinished must go on counting as edited.
    const [first = { note }] = note.version > 1 ? await this.target.notes.history(note.id) : [];
    this.ledger.page.notes.push({
      origin: note.origin,
      file,
      slug: first.note.slug,
      fingerprint: fingerprintOf(imported),
      hashes: hashesOf(first.note),
      responses: responses.length,
    });
  }

  /** Takes each field that has changed in the source, unless it has been edited here. */
  async #update(note: Note, input: NoteInput, imported: Imported, remark: Remarker): Promise<Outcome> {
    const { provenance, file, remarks = [], responses = [] } = imported;
    const { origin = '' } = note;
    const wanted = await this.#scratchNotes().create(input);
    const current = hashesOf(note);
    // Without a ledger, only a note that was never written again is known to be unedited.
    const before = this.ledger.hashesAt(origin) ?? (note.version === 1 ? current : {});
    const hashes = hashesOf(wanted);
    const hasNoDate = !input.published || remarks.some(({ kind }) => kind === 'date');
    if (hasNoDate) hashes.date = before.date ?? current.date ?? '';

    const changed = differences(before, hashes).filter((name) => hashes[name] !== current[name]);
    const edited = changed.filter((name) => current[name] !== before[name]);
    const taken = changed.filter((name) => !edited.includes(name));
    if (edited.length > 0) {
      remark({ kind: 'edited', detail: `Both sides changed: ${edited.join(', ').replaceAll('.', '')}.` });
    }
    const aliases = await this.#freeAmong(provenance.aliases);
    const outcome = taken.length + aliases.length > 0 ? 'updated' : 'known';
    if (this.options.dryRun) return outcome;

    await this.target.responses.adopt(note.id, responses);
    if (outcome === 'known') return outcome;
    // A field that was not taken is still in conflict the next time.
    for (const name of edited) hashes[name] = before[name] ?? '';
    const entry = { origin, file, fingerprint: fingerprintOf(imported), replaced: pickFields(note, taken) };
    // Until the note has its new fields, the old hashes are those to compare with.
    const planned = { ...entry, hashes: before, plannedHashes: hashes };
    await this.ledger.plan(planned);
    const options = { ifVersion: note.version, quiet: true };
    await this.target.notes.update(note.id, inputFor(note, pickFields(wanted, taken)), options);
    await this.target.notes.addAliases(note.id, aliases);
    this.ledger.settle(planned, { ...entry, hashes });
    return outcome;
  }

  async #freeAmong(aliases: string[] = []): Promise<string[]> {
    const holders = await Promise.all(
      aliases.map((alias) => this.target.storage.notes.findByKey(aliasKey(alias))),
    );
    return aliases.filter((_, i) => !holders[i]);
  }

  /** Goes through the same checks as the site, into a store that is thrown away. */
  #scratchNotes(): NoteService {
    const { clock, settings } = this.target;
    return new NoteService({ store: new MemoryNoteStore(), clock, timeZone: settings.timeZone });
  }
}
