import { LOGIN_LINK_MINUTES, LoginLinks, Password, SessionService } from '#core/access';
import { SiteUrls } from '#core/site-urls';
import { registerServer, SETTINGS, startSite, type Container } from '#http-koa';
import { Passkeys } from '#passkeys';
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
        const site = startSite(composition);
        await serveUntilStopped(site.handler, container.get(SETTINGS), () => welcome(container));
      }),
    );
}

async function welcome(container: Container): Promise<void> {
  const { urls, settings, sessions, passkeys, password, loginLinks } = container.pick({
    urls: SiteUrls,
    settings: SETTINGS,
    sessions: SessionService,
    passkeys: Passkeys,
    password: Password,
    loginLinks: LoginLinks,
  });
  const hasWayIn =
    [...(await sessions.list()), ...(await passkeys.list())].length > 0 || (await password.isSet());
  const signIn = hasWayIn
    ? `To write in the browser: ${urls.to('/admin')}`
    : `To sign in and write in the browser (this link works once, for ${LOGIN_LINK_MINUTES} minutes):\n  ${await loginLinks.create()}`;
  printError(`StarPunk is at ${urls.home} and keeps its data in ${settings.dataPath}

${signIn}

To post from another terminal:
  TOKEN=$(npx starpunk token create --scope "create update")
  curl ${urls.to('/micropub')} -H "Authorization: Bearer $TOKEN" -d "content=Hello, world"
`);
}
