import { resolve } from 'node:path';
import { bucketAt, isBucketTarget, type Bucket } from '#adapters-s3';
import { messageOf } from '#core/errors';
import { httpUrl } from '#core/properties';
import { SiteUrls } from '#core/site-urls';
import type { SettingReader } from './setting-reader.js';
import { readBucketKeys, type StorageSettings } from './storage-settings.js';

export type PublishTarget = { folder: string } | { bucket: Bucket } | { neocities: string; apiKey: string };

/** Where a static copy of the site goes, and the address at which readers find it. */
export interface PublishSettings {
  target: PublishTarget;
  url: string;
}

export function readPublishSettings(
  read: SettingReader,
  storage: StorageSettings,
): PublishSettings | undefined {
  const [text] = read.together('PUBLISH_TARGET', 'PUBLISH_URL') ?? [];
  const url = read.url('PUBLISH_URL');
  if (!text || !url) return undefined;
  const target = readTarget(read, text);
  // The copy has a media folder too, from which it removes what is no longer public.
  if (holdsOwnData(target, storage)) {
    throw new Error("PUBLISH_TARGET must be a place of its own, apart from the site's data and media.");
  }
  const backups = read.text('BACKUP_TARGET');
  const placeOf = (place: string): string => (isBucketTarget(place) ? place : resolve(place));
  if (backups && isWithin(placeOf(backups), placeOf(text))) {
    throw new Error('BACKUP_TARGET is inside PUBLISH_TARGET, which would make the backups public.');
  }
  return { target, url: new SiteUrls(url).home };
}

function readTarget(read: SettingReader, text: string): PublishTarget {
  if (isBucketTarget(text)) {
    const keys = readBucketKeys(read, 'PUBLISH');
    try {
      return { bucket: bucketAt(text, keys) };
    } catch (cause) {
      throw new Error(`PUBLISH_TARGET cannot be used. ${messageOf(cause)}`, { cause });
    }
  }
  if (/^neocities(:|$)/i.test(text)) {
    const apiKey = read.text('NEOCITIES_API_KEY');
    const neocities = httpUrl(text.slice('neocities:'.length) || 'https://neocities.org/');
    if (!apiKey) throw new Error('NEOCITIES_API_KEY must be set, since PUBLISH_TARGET is neocities.');
    if (neocities) return { neocities, apiKey };
  }
  if (!/^\w{2,}:/.test(text)) return { folder: resolve(text) };
  throw new Error(
    'PUBLISH_TARGET must be a folder, neocities, or a bucket such as s3:https://s3.example.com/bucket.',
  );
}

function holdsOwnData(target: PublishTarget, { bucket, dataPath, notesPath }: StorageSettings): boolean {
  if ('bucket' in target) return bucket !== undefined && isWithin(bucket.url, target.bucket.url);
  if (!('folder' in target)) return false;
  return (
    isWithin(dataPath, target.folder) ||
    isWithin(notesPath, target.folder) ||
    isWithin(target.folder, notesPath)
  );
}

function isWithin(inner: string, outer: string): boolean {
  return inner.replace(/\/?$/, '/').startsWith(outer.replace(/\/?$/, '/'));
}
