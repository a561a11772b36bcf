import { LOGIN_LINK_MINUTES } from '#http-koa/auth/login-links';
import type { Services } from '#http-koa/services';
import { joinServers } from '#http-koa/upkeep';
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
        await joinServers(services);
        const site = startSite(services);
        await serveUntilStopped(site.handler, services.settings, () => welcome(services));
      }),
    );
}

async function welcome({
  urls,
  settings,
  sessions,
  passkeys,
  password,
  loginLinks,
}: Services): Promise<void> {
  const hasWayIn =
    [...(await sessions.list()), ...(await passkeys.list())].length > 0 || (await password.isSet());
  const signIn = hasWayIn
    ? `To write in the browser: ${urls.to('/admin')}`
    : `To sign in and write in the browser (this link works once, for ${LOGIN_LINK_MINUTES} minutes):\n  ${await loginLinks.create()}`;
  say(`StarPunk is at ${urls.home} and keeps its data in ${settings.dataPath}

${signIn}

To post from another terminal:
  TOKEN=$(npx starpunk token create --scope "create update")
  curl ${urls.to('/micropub')} -H "Authorization: Bearer $TOKEN" -d "content=Hello, world"
`);
}
