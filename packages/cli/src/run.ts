import { VERSION } from '#config';
import { messageOf } from '#core/errors';
import { Command, CommanderError } from 'commander';
import { addBackup } from './commands/backup.js';
import { addCheck } from './commands/check.js';
import { addDoctor } from './commands/doctor.js';
import { addImport } from './commands/import.js';
import { addLoginLink } from './commands/login-link.js';
import { addMove } from './commands/move.js';
import { addResume } from './commands/resume.js';
import { addServe } from './commands/serve.js';
import { addStaticSite } from './commands/static-site.js';
import { addToken } from './commands/token.js';
import { addTransfer } from './commands/transfer.js';
import { printError } from './output.js';

const COMMANDS = [
  addServe,
  addToken,
  addLoginLink,
  addDoctor,
  addCheck,
  addImport,
  addTransfer,
  addStaticSite,
  addMove,
  addBackup,
  addResume,
];

/** Runs the command that these arguments name, and resolves with its exit code. */
export async function run(args: string[]): Promise<number> {
  const program = new Command('starpunk')
    .description('A personal IndieWeb site. Settings come from the environment, then from .env.')
    .version(VERSION)
    .exitOverride();
  for (const addCommand of COMMANDS) addCommand(program);

  try {
    await program.parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    // Commander has printed its help, or what is wrong with the arguments.
    if (error instanceof CommanderError) return error.exitCode;
    printError(`starpunk: ${messageOf(error)}`);
    return 1;
  }
}
