import { messageOf } from '#core/errors';
import { formatTime } from '#core/time';
import { IMPORT_NEEDS } from '#http-koa';
import type { ImportReport } from '#transfer';
import { Option, type Command } from 'commander';
import { withParts } from '../environment.js';
import { print, printError } from '../output.js';
import { withProgress } from '../progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

interface ImportFlags {
  dryRun?: boolean;
  update?: boolean;
  undo?: boolean;
  dates?: 'dmy' | 'mdy';
  permalink?: string;
  uploads?: string;
  fetchMedia?: boolean;
}

export function addImport(program: Command): void {
  const undoOption = new Option('--undo', 'take back the latest import, or the latest one of that path');
  program
    .command('import')
    .description('add the posts of another blog, from its folder, its export or its feed')
    .argument('[path]', 'a folder, a file or an archive')
    .option('--dry-run', 'report what would happen, but store nothing')
    .option('--update', 'take in what has changed in the source, except where you have edited it here')
    .addOption(undoOption.conflicts(['update', 'permalink', 'uploads', 'fetchMedia', 'dates']))
    .option('--permalink <pattern>', 'the old addresses, such as /:year/:month/:slug/')
    .option('--uploads <dir>', "a copy of the old site's pictures and files")
    .option('--fetch-media', 'download missing pictures and files from the old site')
    .addOption(new Option('--dates <order>', 'how to read dates such as 03/04/2021').choices(['dmy', 'mdy']))
    .action((path: string | undefined, flags: ImportFlags) => {
      if (flags.undo) return undo(path, flags);
      if (!path) throw new Error('Name the folder, file or archive to import.');
      return importFrom(path, flags);
    });
}

function importFrom(path: string, { dates, ...flags }: ImportFlags): Promise<void> {
  return withParts(IMPORT_NEEDS, async (target) => {
    const { importSource } = await import('#transfer');
    let soFar: ImportReport | undefined;
    const importing = untilInterrupted((signal) =>
      withProgress('Importing', (progress) =>
        importSource(target, path, {
          ...flags,
          dateOrder: dates,
          signal,
          progress(report) {
            soFar = report;
            progress(report.summary);
          },
        }),
      ),
    );
    const report = await importing.catch((cause: unknown) => {
      if (!soFar) throw cause;
      printReport(soFar);
      const advice = flags.dryRun ? '' : ' Run it again to finish it, or take it back with --undo.';
      throw new Error(`The import has stopped. ${messageOf(cause)}${advice}`, { cause });
    });
    printReport(report);
    if (report.failed > 0) {
      throw new Error('Mend what is named above and import again; nothing is added twice.');
    }
    if (report.added + report.updated + report.known === 0) {
      throw new Error(`No posts were found in ${path}.`);
    }
  });
}

/** The files come first, so that the counts are what a terminal shows at the end. */
function printReport({ sections, summary }: ImportReport): void {
  for (const { title, lines } of sections) {
    printError(`${title}:\n${lines.map((line) => `  ${line}\n`).join('')}`);
  }
  for (const { title, lines, advice } of sections) printError(`${title}: ${lines.length}. ${advice}`.trim());
  print(summary);
}

/** Lets the work come to an orderly end at Ctrl+C. A second one ends the process at once. */
async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  const interrupt = (): void => stop.abort(new Error('It was interrupted.'));
  for (const name of SIGNALS) process.once(name, interrupt);
  try {
    return await work(stop.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
  }
}

function undo(path: string | undefined, { dryRun }: ImportFlags): Promise<void> {
  return withParts(IMPORT_NEEDS, async (target) => {
    const { describeUndo, undoImport } = await import('#transfer');
    const result = await withProgress('Undoing', (progress) =>
      undoImport(target, { path, dryRun, progress: (soFar) => progress(describeUndo(soFar)) }),
    );
    const began = formatTime(result.startedAt, target.settings.timeZone);
    printError(
      `This is the ${result.isUnfinished ? 'unfinished ' : ''}import of ${result.source}, which began at ${began}.`,
    );
    for (const note of result.kept) {
      printError(`Edited or answered since, so it stays: ${target.urls.note(note)}`);
    }
    print(`${result.source}: ${describeUndo(result)}${dryRun ? ' (a dry run: nothing was changed)' : ''}`);
  });
}
