import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { Settings } from '#config';
import { sha256 } from '#core/crypto';
import type { SiteUrls } from '#core/site-urls';
import { accentStyle } from './accent.js';

interface Asset {
  read: () => Buffer;
  version: string;
}

/** The owner's stylesheets, in the order in which pages load them. Each may be missing. */
export const OWN_STYLES = ['accent.css', 'custom.css', 'site.css'];

/** The stylesheets, scripts and icons. Their URLs change with their bytes, so browsers can keep them for good. */
export class Assets {
  readonly #builtIn = new Map<string, Asset>();
  /** The stylesheets that come from the settings, with the text that each was made from. */
  readonly #saved = new Map<string, { source: string; asset: Asset }>();

  constructor(
    private readonly urls: SiteUrls,
    private readonly settings: Settings,
  ) {
    const folder = dirname(createRequire(import.meta.url).resolve('#assets/style.css'));
    for (const name of readdirSync(folder)) {
      this.#builtIn.set(name, assetOf(readFileSync(join(folder, name))));
    }
  }

  get(name: string): Asset | undefined {
    const { accent, css, dataPath } = this.settings;
    if (name === 'accent.css') return this.#fromSetting(name, accent, accentStyle);
    if (name === 'site.css') return this.#fromSetting(name, css, (text) => text);
    return name === 'custom.css' ? assetAt(join(dataPath, name)) : this.#builtIn.get(name);
  }

  /** A path only, so that it also loads when the site is opened as 127.0.0.1 instead of localhost. */
  href(name: string): string | undefined {
    const asset = this.get(name);
    return asset && `${this.urls.prefix}/static/${name}?v=${asset.version}`;
  }

  #fromSetting(
    name: string,
    source: string | undefined,
    toCss: (source: string) => string,
  ): Asset | undefined {
    if (!source) return undefined;
    if (this.#saved.get(name)?.source !== source) {
      this.#saved.set(name, { source, asset: assetOf(Buffer.from(toCss(source))) });
    }
    return this.#saved.get(name)?.asset;
  }
}

function assetOf(body: Buffer): Asset {
  return { read: () => body, version: sha256(body).slice(0, 10) };
}

function assetAt(path: string): Asset | undefined {
  const file = statSync(path, { throwIfNoEntry: false });
  if (!file?.isFile()) return undefined;
  return { read: () => readFileSync(path), version: sha256(`${file.ctimeMs} ${file.size}`).slice(0, 10) };
}
