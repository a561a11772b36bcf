import { SavedSettings } from '#config';
import { Password } from '#core/access';
import { MediaService } from '#core/media';
import { ProfileService } from '#core/profile';
import { SiteUrls } from '#core/site-urls';
import { UploadFolder } from '#media';
import { Passkeys } from '#passkeys';
import { WayInPage, WelcomePage } from '#views';
import { OwnerRouter } from '../../auth/owner-router.js';
import { SessionAuth } from '../../auth/session-auth.js';
import { LOG } from '../../composition/tokens.js';
import { PageSender } from '../../context/page-sender.js';
import { reportError } from '../../context/response.js';
import { defineRoutes } from '../define-routes.js';
import { saveProfile } from './profile.js';
import { choicesIn } from './site.js';

/** The two steps that follow the first sign-in. */
export const welcomeRoutes = defineRoutes(
  {
    saved: SavedSettings,
    profile: ProfileService,
    media: MediaService,
    uploadFolder: UploadFolder,
    passkeys: Passkeys,
    password: Password,
    pages: PageSender,
    sessionAuth: SessionAuth,
    urls: SiteUrls,
    log: LOG,
  },
  (router, parts) => {
    const { saved, uploadFolder, passkeys, password, pages, sessionAuth, urls, log } = parts;
    const owner = new OwnerRouter(router, sessionAuth);

    owner.get('/admin/welcome', (ctx) => pages.render(ctx, WelcomePage, { typed: {} }));

    owner.upload('/admin/welcome', uploadFolder, async (ctx, files, form) => {
      try {
        await saved.save(choicesIn(form));
        await saveProfile(parts, { name: form.get('author') || undefined }, files);
        sessionAuth.redirect(ctx, urls.to('/admin/welcome/sign-in'));
      } catch (error) {
        const { message } = reportError(ctx, error, log);
        await pages.render(ctx, WelcomePage, { error: message, typed: Object.fromEntries(form) });
      }
    });

    owner.get('/admin/welcome/sign-in', (ctx) => pages.render(ctx, WayInPage, { error: undefined }));

    owner.post('/admin/welcome/sign-in', async (ctx, form) => {
      try {
        const credential = form.get('credential');
        if (credential === null) await password.set(form.get('password') ?? '');
        else await passkeys.register(form.get('name') || 'Passkey', credential);
        sessionAuth.redirect(ctx, urls.to('/admin/new'), 'Your site is ready. Write your first post.');
      } catch (error) {
        await pages.render(ctx, WayInPage, { error: reportError(ctx, error, log).message });
      }
    });
  },
);
