import type { Upload } from '#core/media';
import type { UploadFolder } from '#media';
import type Router from '@koa/router';
import type { RouterContext } from '@koa/router';
import type { SessionAuth } from './session-auth.js';

type Answer = void | Promise<void>;

/** Adds routes for the signed-in owner only, whose writes are safe from cross-site requests. */
export class OwnerRouter {
  constructor(
    private readonly router: Router,
    private readonly sessionAuth: SessionAuth,
  ) {}

  get(path: string, handle: (ctx: RouterContext) => Answer): void {
    this.router.get(path, (ctx) => this.#guard(ctx, handle));
  }

  post(path: string, handle: (ctx: RouterContext, form: URLSearchParams) => Answer): void {
    this.#write(path, async (ctx) => handle(ctx, await this.sessionAuth.readOwnForm(ctx)));
  }

  upload(
    path: string,
    folder: UploadFolder,
    handle: (ctx: RouterContext, files: Upload[], form: URLSearchParams) => Answer,
  ): void {
    this.#write(path, (ctx) =>
      folder.during(true, async (uploads) => {
        const form = await this.sessionAuth.readOwnForm(ctx, uploads);
        await handle(ctx, uploads.files, form);
      }),
    );
  }

  #write(path: string, handle: (ctx: RouterContext) => Answer): void {
    this.router.post(path, (ctx) => {
      this.sessionAuth.refuseCrossSite(ctx);
      return this.#guard(ctx, handle);
    });
  }

  async #guard(ctx: RouterContext, handle: (ctx: RouterContext) => Answer): Promise<void> {
    if (await this.sessionAuth.isOwner(ctx)) await handle(ctx);
    else this.sessionAuth.askToSignIn(ctx);
  }
}
