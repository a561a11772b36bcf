import type { Upload } from '#core/media/media';
import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import { Uploads } from '../http/uploads.js';
import type { Services } from '../services.js';

type Answer = void | Promise<void>;

/** Adds routes for the signed-in owner only, whose writes are safe from cross-site requests. */
export class OwnerRouter {
  constructor(
    private readonly router: Router,
    private readonly services: Services,
  ) {}

  get(path: string, handle: (ctx: RouterContext) => Answer): void {
    const { browser, urls } = this.services;
    this.router.get(path, async (ctx) => {
      if (await browser.isOwner(ctx)) await handle(ctx);
      else ctx.redirect(urls.to('/admin/login', { next: ctx.url === '/admin' ? undefined : ctx.url }));
    });
  }

  post(path: string, handle: (ctx: RouterContext, form: URLSearchParams) => Answer): void {
    this.#write(path, async (ctx) => handle(ctx, await this.services.browser.readOwnForm(ctx)));
  }

  upload(path: string, handle: (ctx: RouterContext, files: Upload[]) => Answer): void {
    const { browser, settings } = this.services;
    this.#write(path, (ctx) =>
      Uploads.during(settings, true, async (uploads) => {
        await browser.readOwnForm(ctx, uploads);
        await handle(ctx, uploads.files);
      }),
    );
  }

  #write(path: string, handle: (ctx: RouterContext) => Answer): void {
    const { browser, urls } = this.services;
    this.router.post(path, async (ctx) => {
      browser.refuseCrossSite(ctx);
      if (await browser.isOwner(ctx)) return handle(ctx);
      const from = ctx.get('Referer');
      const next = from.startsWith(urls.home) ? from.slice(urls.home.length - 1) : undefined;
      browser.redirect(ctx, urls.to('/admin/login', { next }), 'Nothing was changed. Sign in and try again.');
    });
  }
}
