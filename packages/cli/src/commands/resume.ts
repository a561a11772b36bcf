import { Identity } from '#core/publishing';
import type { Command } from 'commander';
import { withParts } from '../environment.js';
import { print } from '../output.js';

export function addResume(program: Command): void {
  program
    .command('resume')
    .description('send what has been held since the site was started at a new address')
    .action(() =>
      withParts({ identity: Identity }, async ({ identity }) => {
        const home = await identity.resume();
        print(home ? `The site now sends from ${home}` : 'Nothing is held.');
      }),
    );
}
