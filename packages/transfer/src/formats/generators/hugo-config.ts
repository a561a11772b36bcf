import { basename } from 'node:path';
import { isObject } from '#core/properties';
import { fieldsAt, merged, valueAt, type Fields } from './fields.js';
import { withoutExtension } from './names.js';
import type { SiteFolder } from './site-folder.js';

const TYPES = ['toml', 'yaml', 'yml', 'json'];
const MAIN_FILES = ['hugo', 'config'].flatMap((name) => TYPES.map((type) => `${name}.${type}`));

/** Many programs have a `config.toml`, so it must have one of Hugo's keys, or Hugo's folders beside it. */
export function hasHugoConfig(folder: SiteFolder): boolean {
  const main = folder.first(MAIN_FILES);
  if (main?.startsWith('hugo') || folder.has('config/_default')) return true;
  if (!main) return false;
  const text = folder.text(main);
  if (/^base_url\b/m.test(text)) return false;
  return folder.has('content') || folder.has('archetypes') || /\bcontentdir\b/i.test(text);
}

/** The settings with which Hugo builds a site for the public. */
export function readHugoConfig(folder: SiteFolder): Fields {
  const layers = [folder.data(folder.first(MAIN_FILES))];
  for (const path of [...folder.files('config/_default'), ...folder.files('config/production')]) {
    if (!TYPES.some((type) => path.endsWith(`.${type}`))) continue;
    const [key = '', language] = withoutExtension(basename(path)).split('.');
    const data = folder.data(path);
    const value = valueAt(data, key) ?? data;
    if (language) layers.push({ languages: { [language]: key === 'languages' ? data : { [key]: value } } });
    else layers.push(key === 'hugo' || key === 'config' ? data : { [key]: value });
  }
  return layers.filter(isObject).reduce((all, layer) => deeplyMerged(all, layer), {});
}

function deeplyMerged(under: Fields, over: Fields, depth = 0): Fields {
  const entries = Object.entries(over).map(([key, value]): [string, unknown] => [
    key,
    isObject(value) && depth < 4 ? deeplyMerged(fieldsAt(under, key), value, depth + 1) : value,
  ]);
  return merged([under, Object.fromEntries(entries)]);
}
