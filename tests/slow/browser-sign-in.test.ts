import * as oauth from 'oauth4webapi';
import { expect, onTestFinished } from 'vitest';
import { browserTest, follow, openPage, press, signIn } from '../support/browser.js';
import { startProvider } from '../support/provider.js';
import { openTestSite } from '../support/site.js';
import { visitorOf } from '../support/visitor.js';

browserTest("signs in at another StarPunk site's provider", async () => {
  const home = await openTestSite();
  const site = await openTestSite({ ADMIN_ME: home.url });
  const page = await signIn(await openPage(), home);
  await page.goto(`${site.url}admin/settings`);
  await page.getByRole('button', { name: 'Sign in as' }).click();
  await press(page, 'Sign in');
  await page.getByText('You are signed in.').waitFor();
  expect(page.url()).toBe(`${site.url}admin/settings`);
});

browserTest('adds a passkey and signs in with it, once for each challenge', async () => {
  const site = await openTestSite();
  const page = await signIn(await openPage(), site);
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('WebAuthn.enable');
  await devtools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  await follow(page, 'Settings');
  await press(page, 'Add a passkey');
  await page.getByText('Passkey added.').waitFor();
  await follow(page, 'Sign out');
  await press(page, 'Sign out');

  const sending = page.waitForRequest((request) => request.postData()?.startsWith('credential'));
  await press(page, 'Sign in with a passkey');
  await page.getByText('You are signed in.').waitFor();
  expect((await visitorOf(site).submit('admin/login', (await sending).postData())).status).toBe(403);
});

browserTest('lets an independent OAuth client get approved and post', async () => {
  const [site, app] = [await openTestSite(), await startProvider()];
  onTestFinished(app.close);
  app.override('/back', { body: 'Back at the app' });
  const options = { [oauth.allowInsecureRequests]: true };
  const issuer = new URL(site.url);
  const server = await oauth.processDiscoveryResponse(
    issuer,
    await oauth.discoveryRequest(issuer, { ...options, algorithm: 'oauth2' }),
  );
  const [client, redirect_uri, verifier] = [
    { client_id: app.me },
    `${app.me}back`,
    oauth.generateRandomCodeVerifier(),
  ];
  const challenge = {
    code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
  };
  const query = new URLSearchParams({
    ...client,
    ...challenge,
    redirect_uri,
    response_type: 'code',
    scope: 'create delete',
    state: 's',
  });

  const page = await openPage();
  await page.goto(`${server.authorization_endpoint}?${query}`);
  await signIn(page, site);
  await page.getByLabel('delete posts').uncheck();
  await press(page, 'Allow');
  await page.getByText('Back at the app').waitFor();

  const answer = oauth.validateAuthResponse(server, client, new URL(page.url()), 's');
  const response = await oauth.authorizationCodeGrantRequest(
    server,
    client,
    oauth.None(),
    answer,
    redirect_uri,
    verifier,
    options,
  );
  const { access_token: token, scope } = await oauth.processAuthorizationCodeResponse(
    server,
    client,
    response,
  );
  expect(scope).toBe('create');
  await site.create('content=Hi', token);
  await oauth.processRevocationResponse(
    await oauth.revocationRequest(server, client, oauth.None(), token, options),
  );
  expect((await site.post('content=Hi', token)).status).toBe(403);
});
