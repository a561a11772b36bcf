#!/usr/bin/env node
import { VERSION } from '#config';
import { messageOf } from '#core/errors';
import { Command } from 'commander';
import { addBackup } from './commands/backup.js';
import { addCheck } from './commands/check.js';
import { addDoctor } from './commands/doctor.js';
import { addImport } from './commands/import.js';
import { addLoginLink } from './commands/login-link.js';
import { addMove } from './commands/move.js';
import { addServe } from './commands/serve.js';
import { addStaticSite } from './commands/static-site.js';
import { addToken } from './commands/token.js';
import { addTransfer } from './commands/transfer.js';
import { printError } from './output.js';

const program = new Command('starpunk')
  .description('A personal IndieWeb site. Settings come from the environment, then from .env.')
  .version(VERSION);
const commands = [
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
];
for (const addCommand of commands) addCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  printError(`starpunk: ${messageOf(error)}`);
  process.exitCode = 1;
}
