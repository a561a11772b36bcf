import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { sha256 } from '#core/access/secrets';
import { StarPunkError } from '#core/errors';
import type { SiteUrls } from '#core/site-urls';
import type Router from '@koa/router';
import type { Services } from '../services.js';
import { sendUnlessFresh } from './conditional.js';

interface Asset {
  body: Buffer;
  version: string;
}

/** The stylesheets and scripts. Their URLs change with their bytes, so browsers can keep them for good. */
export class Assets {
  readonly #assets = new Map<string, Asset>();

  constructor(private readonly urls: SiteUrls) {
    const folder = dirname(createRequire(import.meta.url).resolve('#assets/style.css'));
    for (const name of readdirSync(folder)) {
      const body = readFileSync(join(folder, name));
      this.#assets.set(name, { body, version: sha256(body).slice(0, 10) });
    }
  }

  get(name: string): Asset | undefined {
    return this.#assets.get(name);
  }

  /** A path only, so that it also loads when the site is opened as 127.0.0.1 instead of localhost. */
  href(name: string): string {
    return `${this.urls.prefix}/static/${name}?v=${this.get(name)?.version}`;
  }
}

export function assetRoutes(router: Router, { assets }: Services): void {
  router.get('/static/:name', (ctx) => {
    const asset = assets.get(ctx.params.name!);
    if (!asset) throw new StarPunkError('not_found', 'There is no such file.');
    ctx.set(
      'Cache-Control',
      ctx.query.v === asset.version ? 'public, max-age=31536000, immutable' : 'no-cache',
    );
    sendUnlessFresh(ctx, extname(ctx.path), asset.body);
  });
}
