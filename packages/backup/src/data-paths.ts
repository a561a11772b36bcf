import { join } from 'node:path';
import type { Bucket } from '#adapters-s3';

/** Where a site keeps its data. */
export interface DataPaths {
  dataPath: string;
  notesPath: string;
  databasePath: string;
  storage?: string;
  databaseUrl?: string;
  /** Holds the media, in place of the data folder. */
  bucket?: Bucket;
}

/** The database's name in a snapshot, wherever it is kept. */
export const DATABASE = 'starpunk.db';

/** The name of a PostgreSQL database's dump in a snapshot. */
export const DUMP = 'postgres.jsonl';

/** Undefined unless the site is kept in PostgreSQL. */
export function postgresUrlOf({ storage, databaseUrl }: DataPaths): string | undefined {
  return storage === 'postgres' ? databaseUrl : undefined;
}

/** Where the parts of a site are in a snapshot, and in a data folder unless the settings say otherwise. */
export function defaultLayout(dataPath: string): Pick<DataPaths, 'dataPath' | 'notesPath' | 'databasePath'> {
  return { dataPath, notesPath: join(dataPath, 'notes'), databasePath: join(dataPath, DATABASE) };
}
