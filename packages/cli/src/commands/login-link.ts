import { LOGIN_LINK_MINUTES, LoginLinks } from '#core/access';
import type { Command } from 'commander';
import { withParts } from '../environment.js';
import { print } from '../output.js';

export function addLoginLink(program: Command): void {
  program
    .command('login-link')
    .description(`print an address that signs the owner in once, within ${LOGIN_LINK_MINUTES} minutes`)
    .action(() =>
      withParts({ loginLinks: LoginLinks }, async ({ loginLinks }) => print(await loginLinks.create())),
    );
}
