import { LOGIN_LINK_MINUTES, LoginLinks } from '#core/access';
import { SiteUrls } from '#core/site-urls';
import { FirstRun, registerServer, SETTINGS, startSite, type Container } from '#http-koa';
import type { Command } from 'commander';
import { withSite } from '../environment.js';
import { serveUntilStopped } from '../listen.js';
import { printError } from '../output.js';

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the site')
    .action(() =>
      withSite(async (composition) => {
        const { container } = composition;
        await registerServer(container);
        const site = await startSite(composition);
        await serveUntilStopped(site.handler, container.get(SETTINGS), () => welcome(container));
      }),
    );
}

async function welcome(container: Container): Promise<void> {
  const { urls, settings, firstRun, loginLinks } = container.pick({
    urls: SiteUrls,
    settings: SETTINGS,
    firstRun: FirstRun,
    loginLinks: LoginLinks,
  });
  const signIn = (await firstRun.hasWayIn())
    ? `To write in the browser: ${urls.to('/admin')}`
    : `To sign in and write in the browser (this link works once, for ${LOGIN_LINK_MINUTES} minutes):\n  ${await loginLinks.create()}`;
  printError(`StarPunk is at ${urls.home} and keeps its data in ${settings.dataPath}

${signIn}

To post from another terminal:
  TOKEN=$(npx starpunk token create --scope "create update")
  curl ${urls.to('/micropub')} -H "Authorization: Bearer $TOKEN" -d "content=Hello, world"
`);
}
