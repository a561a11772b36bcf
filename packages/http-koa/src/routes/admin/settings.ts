import { LoginLinks, Password, SessionService, TokenService } from '#core/access';
import { invalid } from '#core/errors';
import { MediaService } from '#core/media';
import { ProfileService } from '#core/profile';
import { SiteUrls } from '#core/site-urls';
import { UploadFolder } from '#media';
import { MicropubErrorLog } from '#micropub';
import { Passkeys } from '#passkeys';
import { DevicePage, SettingsPage, type SettingsProps } from '#views';
import type { Context } from 'koa';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth, sessionOf } from '../../auth/session-auth.js';
import { LOG, SETTINGS } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { reportError } from '../../context/response.js';
import { defineRoutes } from '../define-routes.js';
import { saveProfile } from './profile.js';

export const settingsRoutes = defineRoutes(
  {
    profile: ProfileService,
    media: MediaService,
    uploadFolder: UploadFolder,
    loginLinks: LoginLinks,
    passkeys: Passkeys,
    password: Password,
    sessions: SessionService,
    tokens: TokenService,
    micropubErrorLog: MicropubErrorLog,
    sessionAuth: SessionAuth,
    pages: PageSender,
    settings: SETTINGS,
    urls: SiteUrls,
    log: LOG,
  },
  (router, parts) => {
    const { passkeys, password, sessions, tokens, loginLinks, uploadFolder } = parts;
    const { micropubErrorLog, sessionAuth, pages, settings, urls, log } = parts;
    const owner = new OwnerRouter(router, sessionAuth);

    async function show(ctx: Context, extra: Partial<SettingsProps> = {}): Promise<void> {
      await pages.render(ctx, SettingsPage, {
        passkeys: await passkeys.list(),
        hasPassword: await password.isSet(),
        sessions: await sessions.list(),
        currentSession: sessionOf(ctx).id,
        tokens: await tokens.list(),
        refusals: micropubErrorLog.list(),
        ...extra,
      });
    }

    /** Adds the route for one form of the settings page. A failure shows the page again, with the error. */
    function action(
      name: string,
      done: string,
      change: (fields: Partial<Record<string, string>>, ctx: Context) => Promise<unknown>,
    ): void {
      owner.post(`/admin/settings/${name}`, async (ctx, form) => {
        const fields = Object.fromEntries(form);
        try {
          await change(fields, ctx);
          sessionAuth.redirect(ctx, urls.to('/admin/settings'), done);
        } catch (error) {
          await show(ctx, { error: reportError(ctx, error, log).message });
        }
      });
    }

    owner.get('/admin/settings', (ctx) => show(ctx));

    owner.upload('/admin/settings/profile', uploadFolder, async (ctx, files, form) => {
      const typedProfile = Object.fromEntries(form);
      try {
        await saveProfile(parts, typedProfile, files);
        sessionAuth.redirect(ctx, urls.to('/admin/settings'), 'Profile saved.');
      } catch (error) {
        await show(ctx, { error: reportError(ctx, error, log).message, typedProfile });
      }
    });

    owner.post('/admin/settings/device', async (ctx) => {
      const { renderSVG } = await import('uqr');
      const link = await loginLinks.create();
      await pages.render(ctx, DevicePage, { link, qrCode: renderSVG(link, { border: 4 }) });
    });

    action('password', 'Password saved. Every other browser is signed out.', async (fields, ctx) => {
      await password.set(fields.password ?? '');
      await sessions.endAllExcept(sessionOf(ctx).id);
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
      if (scopes.length === 0) {
        return show(ctx, { error: reportError(ctx, invalid('Tick at least one scope.'), log).message });
      }
      await show(ctx, { newToken: await tokens.create({ name: form.get('name') || 'Unnamed', scopes }) });
    });
  },
);
