import { parseScopes, SCOPES, TokenService } from '#core/access';
import { formatTime } from '#core/time';
import { SETTINGS } from '#http-koa';
import type { Command } from 'commander';
import { withParts } from '../environment.js';
import { print, printError } from '../output.js';

export function addToken(program: Command): void {
  const token = program.command('token').description('manage the tokens that scripts and apps post with');

  token
    .command('create')
    .description('print a new token, which expires after 90 days without use')
    .option('--scope <scopes>', `what it may do: ${SCOPES.join(', ')}`, 'create')
    .option('--name <name>', 'what it is for', 'Command line')
    .action(({ scope, name }: { scope: string; name: string }) =>
      withParts({ tokens: TokenService }, async ({ tokens }) => {
        const scopes = parseScopes(scope);
        const unknown = scopes.filter((held) => ![...SCOPES, 'post'].includes(held));
        if (unknown.length === scopes.length) {
          throw new Error(`--scope needs one or more of ${SCOPES.join(', ')}.`);
        }
        if (unknown.length > 0) {
          printError(
            `Not a scope here, so of no effect: ${unknown.join(', ')}. Known: ${SCOPES.join(', ')}.`,
          );
        }
        print(await tokens.create({ name, scopes }));
      }),
    );

  token
    .command('list')
    .description('print id, name, scopes and last use of each token')
    .action(() =>
      withParts({ tokens: TokenService, settings: SETTINGS }, async ({ tokens, settings }) => {
        for (const { id, name, scopes, usedAt } of await tokens.list()) {
          const lastUse = usedAt ? formatTime(usedAt, settings.timeZone) : 'never used';
          print([id, name, scopes.join(' '), lastUse].join('\t'));
        }
      }),
    );

  token
    .command('revoke')
    .description('end a token')
    .argument('<id>', 'its id in the list, or the token itself')
    .action((id: string) =>
      withParts({ tokens: TokenService }, async ({ tokens }) => {
        if (!(await tokens.revoke(id))) {
          throw new Error('There is no such token. "starpunk token list" shows the ids.');
        }
        printError('Revoked.');
      }),
    );
}
