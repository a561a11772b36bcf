// A whole database as lines of JSON: a header, then each note, then each record. Loading it builds the indexes anew.
import { indexNote, type Note } from '#core/notes';
import type { Knex } from 'knex';
import type { FullTextSearch } from './sql-database.js';
import { bumpRevision, insertNotes } from './write-notes.js';

const FORMAT = 1;
const BATCH = 100;

export interface DumpHeader {
  format: number;
  notes: number;
  /** The highest id so far, purged or not. */
  lastId: number;
}

interface RecordRow {
  collection: string;
  key: string;
  value: string;
}

type Line = DumpHeader | { note: Note } | (Omit<RecordRow, 'value'> & { value: unknown });

/** Call it in a transaction that sees one moment. */
export async function* dumpRows(knex: Knex): AsyncIterable<Uint8Array> {
  const [counted] = await knex('notes').count<{ total: number }[]>({ total: '*' });
  const [lastId] = await knex('counters').pluck<number[]>('last_id');
  yield Buffer.from(`${JSON.stringify({ format: FORMAT, notes: counted?.total, lastId })}\n`);

  for await (const rows of pagesOf<{ id: number; document: string }>(knex, 'notes', ['id'])) {
    yield Buffer.from(rows.map(({ document }) => `{"note":${document}}\n`).join(''));
  }
  for await (const rows of pagesOf<RecordRow>(knex, 'records', ['collection', 'key'])) {
    yield Buffer.from(
      rows.map((row) => `${JSON.stringify({ ...row, value: JSON.parse(row.value) as unknown })}\n`).join(''),
    );
  }
}

/** Replaces all notes and records. Call it in a write. */
export async function loadRows(
  knex: Knex,
  dump: AsyncIterable<Uint8Array>,
  search: FullTextSearch,
): Promise<void> {
  await knex('notes').delete();
  await knex('records').delete();
  const notes: Note[] = [];
  const records: RecordRow[] = [];
  async function flush(): Promise<void> {
    await insertNotes(
      knex,
      notes.splice(0).map((note) => ({ ...indexNote(note), note })),
      search,
    );
    if (records.length > 0) await knex('records').insert(records.splice(0));
  }

  for await (const line of linesOf(dump)) {
    if ('format' in line) await bumpRevision(knex, 1, line.lastId);
    else if ('note' in line) notes.push(line.note);
    else records.push({ ...line, value: JSON.stringify(line.value) });
    if (notes.length + records.length === BATCH) await flush();
  }
  await flush();
}

export async function headerOf(dump: AsyncIterable<Uint8Array>): Promise<DumpHeader> {
  for await (const line of linesOf(dump)) if ('format' in line) return line;
  throw new Error('The dump of the database has no header.');
}

async function* pagesOf<Row extends object>(
  knex: Knex,
  table: string,
  key: (keyof Row & string)[],
): AsyncIterable<Row[]> {
  const tuple = (mark: string): string => `(${key.map(() => mark).join()})`;
  let last: Row | undefined;
  do {
    const query = knex(table).orderBy(key).limit(BATCH);
    const after = key.map((column) => last?.[column] as string);
    if (last) query.whereRaw(`${tuple('??')} > ${tuple('?')}`, [...key, ...after]);
    const rows = (await query) as Row[];
    yield rows;
    last = rows.at(-1);
  } while (last);
}

/** Splits at line feeds only. Node's own reader also splits at characters that JSON leaves as they are. */
async function* linesOf(dump: AsyncIterable<Uint8Array>): AsyncIterable<Line> {
  const decoder = new TextDecoder();
  let begun = '';
  for await (const chunk of dump) {
    const pieces = decoder.decode(chunk, { stream: true }).split('\n');
    const unfinished = pieces.pop();
    for (const piece of pieces) {
      const line = JSON.parse(begun + piece) as Line;
      if ('format' in line && line.format > FORMAT) {
        throw new Error('A newer StarPunk wrote this dump of the database.');
      }
      begun = '';
      yield line;
    }
    begun += unfinished;
  }
}
