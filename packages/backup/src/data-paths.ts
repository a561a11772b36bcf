import { join } from 'node:path';

export interface DataPaths {
  dataPath: string;
  notesPath: string;
  databasePath: string;
}

/** The database's name in a snapshot, wherever it is kept. */
export const DATABASE = 'starpunk.db';

/** Where the parts of a site are in a snapshot, and in a data folder unless the settings say otherwise. */
export function defaultLayout(dataPath: string): DataPaths {
  return { dataPath, notesPath: join(dataPath, 'notes'), databasePath: join(dataPath, DATABASE) };
}
