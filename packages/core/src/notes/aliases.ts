import { sha256 } from '#core/crypto';

/** The key that finds a note by an old address. It is the same with or without host, last slash or `index.html`. */
export function aliasKey(alias: string): string {
  const url = URL.parse(alias, 'http://alias');
  const path = url?.pathname
    .replace(/\/(index\.html?)?$/, '')
    .replace(/%[0-9a-f]{2}/gi, (code) => code.toUpperCase());
  return `alias:${sha256(`${path}${url?.search}`)}`;
}
