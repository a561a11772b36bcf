import { sha256 } from '#core/crypto';

/** Is the same for all spellings of an old address: with or without host, last slash or `index.html`. */
export function aliasKey(alias: string): string {
  const url = URL.parse(alias, 'http://alias');
  const path = url?.pathname
    .replace(/\/(index\.html?)?$/, '')
    .replace(/%[0-9a-f]{2}/gi, (code) => code.toUpperCase());
  return `alias:${sha256(`${path}${url?.search}`)}`;
}
