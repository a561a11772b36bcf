import { everyNote } from '#core/notes/every-note';
import { starpunk } from './command.js';

/** Every note of a test site by its slug, without what is the store's own business. */
export async function storedNotes(site) {
  const notes = {};
  for await (const { file, version, wish, ...note } of everyNote(site.services.storage.notes))
    notes[note.slug] = note;
  return notes;
}

/** Runs a command on a test site's data, beside the running site. */
export const command = (site, args, env) =>
  starpunk(site.dataPath, args, { DATA_PATH: site.dataPath, SITE_URL: site.url, ...env });
