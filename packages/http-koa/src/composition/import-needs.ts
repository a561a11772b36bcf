import { NoteService } from '#core/notes';
import { EXPORT_NEEDS } from './export-needs.js';
import { CLOCK, HTTP, SETTINGS } from './tokens.js';

/** The parts of a site that an import works with, for the command and the admin alike. */
export const IMPORT_NEEDS = {
  ...EXPORT_NEEDS,
  notes: NoteService,
  http: HTTP,
  settings: SETTINGS,
  clock: CLOCK,
};
