import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { sha256 } from '#core/crypto';
import type { SiteUrls } from '#core/site-urls';

interface Asset {
  read: () => Buffer;
  version: string;
}

/** The stylesheets, scripts and icon. Their URLs change with their bytes, so browsers can keep them for good. */
export class Assets {
  readonly #builtIn = new Map<string, Asset>();

  constructor(
    private readonly urls: SiteUrls,
    private readonly dataPath: string,
  ) {
    const folder = dirname(createRequire(import.meta.url).resolve('#assets/style.css'));
    for (const name of readdirSync(folder)) {
      const body = readFileSync(join(folder, name));
      this.#builtIn.set(name, { read: () => body, version: sha256(body).slice(0, 10) });
    }
  }

  get(name: string): Asset | undefined {
    if (name !== 'custom.css') return this.#builtIn.get(name);
    const path = join(this.dataPath, name);
    const file = statSync(path, { throwIfNoEntry: false });
    return file?.isFile()
      ? { read: () => readFileSync(path), version: sha256(`${file.ctimeMs} ${file.size}`).slice(0, 10) }
      : undefined;
  }

  /** A path only, so that it also loads when the site is opened as 127.0.0.1 instead of localhost. */
  href(name: string): string | undefined {
    const asset = this.get(name);
    return asset && `${this.urls.prefix}/static/${name}?v=${asset.version}`;
  }
}
