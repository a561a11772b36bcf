import { invalid } from '#core/errors';
import type Router from '@koa/router';
import type { Context } from 'koa';
import { visitOf } from '../auth/browser-sessions.js';
import { OwnerRouter } from '../auth/owner-router.js';
import { reportError } from '../http/errors.js';
import type { Services } from '../services.js';
import { SettingsPage, type SettingsProps } from './settings-page.js';

export function settingsRoutes(router: Router, services: Services): void {
  const { profile, passkeys, password, sessions, tokens, refusals, browser, pages, settings, urls, log } =
    services;
  const owner = new OwnerRouter(router, services);

  async function show(ctx: Context, extra: Partial<SettingsProps> = {}): Promise<void> {
    await pages.render(ctx, SettingsPage, {
      profile: await profile.get(),
      passkeys: await passkeys.list(),
      hasPassword: await password.isSet(),
      sessions: await sessions.list(),
      currentSession: visitOf(ctx)!.session.id,
      tokens: await tokens.list(),
      refusals: refusals.list(),
      ...extra,
    });
  }

  function action(
    name: string,
    done: string,
    change: (fields: Partial<Record<string, string>>, ctx: Context) => Promise<unknown>,
  ): void {
    owner.post(`/admin/settings/${name}`, async (ctx, form) => {
      const fields = Object.fromEntries(form);
      try {
        await change(fields, ctx);
        browser.redirect(ctx, urls.to('/admin/settings'), done);
      } catch (error) {
        const typed = name === 'profile' && { profile: { name: '', ...fields } };
        await show(ctx, { error: reportError(ctx, error, log).message, ...typed });
      }
    });
  }

  owner.get('/admin/settings', (ctx) => show(ctx));

  action('profile', 'Profile saved.', ({ name = '', photo = '', bio = '' }) =>
    profile.set({ name, photo, bio }),
  );
  action('password', 'Password saved. Every other browser is signed out.', async (fields, ctx) => {
    await password.set(fields.password ?? '');
    await sessions.endAllExcept(visitOf(ctx)!.session.id);
  });
  action('remove-password', 'Password removed.', () => password.remove());
  action('passkey', 'Passkey added.', ({ name, credential = '' }) =>
    passkeys.register(name || 'Passkey', credential),
  );
  action('remove-passkey', 'Passkey removed.', ({ id = '' }) => passkeys.remove(id));
  action('end-session', 'That browser is signed out.', ({ id = '' }) => sessions.end(id));
  action('revoke-token', 'Token revoked.', ({ id = '' }) => tokens.revoke(id));

  owner.post('/admin/settings/passkey-options', async (ctx) => {
    ctx.body = await passkeys.registrationOptions(settings.name, settings.me);
  });

  // No redirect: the token is shown this once, and kept nowhere.
  owner.post('/admin/settings/token', async (ctx, form) => {
    const scopes = form.getAll('scope');
    if (scopes.length === 0)
      return show(ctx, { error: reportError(ctx, invalid('Tick at least one scope.'), log).message });
    await show(ctx, { newToken: await tokens.create({ name: form.get('name') || 'Unnamed', scopes }) });
  });
}
