import type { Services } from '#http-koa/services';
import type { Command } from 'commander';
import { withServices } from '../environment.js';
import { serveUntilStopped } from '../listen.js';
import { say } from '../output.js';

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the site')
    .action(() =>
      withServices(async (services) => {
        const { startSite } = await import('#http-koa/site');
        const site = startSite(services);
        await serveUntilStopped(site.handler, services.settings, () => welcome(services));
      }),
    );
}

function welcome({ urls, settings }: Services): void {
  say(`StarPunk is at ${urls.home} and keeps its data in ${settings.dataPath}

To post from another terminal:
  TOKEN=$(npx starpunk token create --scope "create update")
  curl ${urls.to('/micropub')} -H "Authorization: Bearer $TOKEN" -d "content=Hello, world"
`);
}
