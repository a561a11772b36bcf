#!/usr/bin/env node
import { hasCode } from '#core/errors';
import { run } from './run.js';

// A reader such as `head` may stop early, which is no fault of the command.
process.stdout.on('error', (error) => {
  if (!hasCode(error, 'EPIPE')) throw error;
});
// A log that cannot be written must not stop the site.
process.stderr.on('error', () => {});

process.exitCode = await run(process.argv.slice(2));
