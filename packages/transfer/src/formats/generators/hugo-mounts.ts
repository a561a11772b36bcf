import { asList } from '#core/properties';
import { fieldsAt, textAt, textsAt, valueAt, type Fields } from './fields.js';
import { pathBelow, tidyPath } from './names.js';
import { globTest, type PathTest } from './patterns.js';

/** A folder of content, and the section that it stands for if it is mounted as one. */
export interface Mount {
  folder: string;
  section: string;
  language?: string;
  excluded: PathTest[];
}

/** The longest folder first, since one may be inside another. */
export function mountsOf(config: Fields): Mount[] {
  const mounted = asList(valueAt(config, 'module.mounts')).flatMap((mount) => {
    const section = pathBelow('content', `${tidyPath(textAt(mount, 'target'))}/`);
    const excluded = textsAt(mount, 'excludeFiles').map((glob) => globTest(glob, { crossesSlashes: true }));
    const folder = tidyPath(textAt(mount, 'source'));
    return section === undefined ? [] : { folder, section, language: textAt(mount, 'lang'), excluded };
  });
  const ofLanguages = Object.entries(fieldsAt(config, 'languages')).flatMap(([language, settings]) => {
    const folder = textAt(settings, 'contentDir');
    return folder
      ? { folder: tidyPath(folder), section: '', language: language.toLowerCase(), excluded: [] }
      : [];
  });
  const main = { folder: tidyPath(textAt(config, 'contentDir') ?? 'content'), section: '', excluded: [] };
  return [...mounted, ...ofLanguages, main].sort((a, b) => b.folder.length - a.folder.length);
}
