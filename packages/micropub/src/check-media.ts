import { invalid, quote } from '#core/errors';
import { ATTACHMENT_KINDS } from '#core/media';
import { httpUrl, isObject, textOf, valuesOf, type Properties } from '#core/properties';

/** A path such as `/media/a.jpg`, which is read against the site's address. An empty one is passed over later. */
const PATH = /^[^\s"<>{}:]*$/;
/** What an app sends when it has lost a value, or has cut a list apart. */
const SCRAP = /^(undefined|null|nil|None)$|,$/;

/** Throws for a photo, video or sound that is no address. Such a scrap would take the place of a good one. */
export function checkMedia(properties: Properties): void {
  for (const name of [...ATTACHMENT_KINDS, 'featured']) {
    for (const value of valuesOf(properties, name)) {
      const address = textOf(value) ?? textOf(valuesOf(isObject(value) && value.properties, 'url')[0]);
      if (address === undefined || !(httpUrl(address) || (PATH.test(address) && !SCRAP.test(address)))) {
        throw invalid(`${name} must be a web address, not ${quote(value)}.`);
      }
    }
  }
}
