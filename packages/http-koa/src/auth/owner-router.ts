import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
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
    const { browser, urls } = this.services;
    this.router.post(path, async (ctx) => {
      browser.refuseCrossSite(ctx);
      if (await browser.isOwner(ctx)) await handle(ctx, await browser.readOwnForm(ctx));
      else browser.redirect(ctx, urls.to('/admin/login'), 'Nothing was changed. Sign in and try again.');
    });
  }
}
