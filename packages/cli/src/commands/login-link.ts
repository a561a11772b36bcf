import { LOGIN_LINK_MINUTES } from '#http-koa/auth/login-links';
import type { Command } from 'commander';
import { withServices } from '../environment.js';
import { print } from '../output.js';

export function addLoginLink(program: Command): void {
  program
    .command('login-link')
    .description(`print an address that signs the owner in once, within ${LOGIN_LINK_MINUTES} minutes`)
    .action(() => withServices(async ({ loginLinks }) => print(await loginLinks.create())));
}
