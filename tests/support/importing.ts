import { IMPORT_NEEDS } from '#http-koa/composition/import-needs';
import { importSource } from '#transfer/import/importer';
import { undoImport } from '#transfer/import/undo';

/** Imports as the command does, but in this process. Resolves with the report. */
export const importInto = (site, path, options = {}) =>
  importSource(site.container.pick(IMPORT_NEEDS), path, options);

export const undoIn = (site, path) => undoImport(site.container.pick(IMPORT_NEEDS), { path });

/** The lines of a report's section whose title matches. */
export const linesOf = (report, title) =>
  report.sections.find((section) => title.test(section.title))?.lines ?? [];

/** The path, without its first slash, that an address redirects to. Undefined if it does not. */
export const redirectOf = async (site, path) =>
  (await site.get(path)).headers.get('Location')?.replace(site.url, '');
