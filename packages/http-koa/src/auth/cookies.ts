import type { SiteUrls } from '#core/site-urls';
import type { Context } from 'koa';

type CookieName = 'session' | 'verifier' | 'next' | 'flash';

/** This site's cookies: HttpOnly, SameSite=Lax, and Secure on HTTPS. */
export class Cookies {
  readonly #suffix: string;

  constructor(private readonly urls: SiteUrls) {
    // Browsers share cookies between the ports of a host, and pass them on to the paths below.
    this.#suffix = `${new URL(urls.home).port}${urls.prefix}`.replace(/\W/g, '_').replace(/^\d/, '_$&');
  }

  get(ctx: Context, name: CookieName): string | undefined {
    const value = ctx.cookies.get(`starpunk_${name}${this.#suffix}`);
    return value ? (new URLSearchParams(`=${value}`).get('') ?? undefined) : undefined;
  }

  /** Sets a cookie, or removes it if there is no value. */
  set(ctx: Context, name: CookieName, value?: string, maxAge?: number): void {
    // Behind a proxy the connection is plain, which Koa would take as a reason to refuse.
    ctx.cookies.secure = this.urls.home.startsWith('https:');
    ctx.cookies.set(`starpunk_${name}${this.#suffix}`, value && encodeURIComponent(value), {
      path: this.urls.prefix || '/',
      httpOnly: true,
      sameSite: 'lax',
      overwrite: true,
      maxAge,
    });
  }

  /** Reads a cookie and removes it. */
  take(ctx: Context, name: CookieName): string | undefined {
    const value = this.get(ctx, name);
    if (value) this.set(ctx, name);
    return value;
  }
}
