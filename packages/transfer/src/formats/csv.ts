import { pipeline } from 'node:stream';
import { messageOf } from '#core/errors';
import { parse } from 'csv-parse';
import { textOfFile } from '../import/text-stream.js';

export type CsvRow = Partial<Record<string, string>>;

/** The rows of a table, by the lower-case names of its columns. A spreadsheet may have saved it with another delimiter. */
export async function* csvRows(path: string): AsyncGenerator<CsvRow> {
  const parser = parse({
    columns: (names: string[]) => names.map((name) => name.trim().toLowerCase().replace(/[ -]/g, '_')),
    delimiter: await delimiterOf(path),
    record_delimiter: ['\r\n', '\n', '\r'],
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
    trim: true,
  });
  try {
    yield* pipeline(textOfFile(path), parser, () => {});
  } catch (cause) {
    throw new Error(`The table cannot be read to its end: ${messageOf(cause)}`, { cause });
  }
}

async function delimiterOf(path: string): Promise<string> {
  for await (const text of textOfFile(path)) return /[,;\t|]/.exec(text)?.[0] ?? ',';
  return ',';
}
