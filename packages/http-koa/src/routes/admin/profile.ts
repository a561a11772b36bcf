import type { MediaService, Upload } from '#core/media';
import type { Profile, ProfileService } from '#core/profile';
import type { SiteUrls } from '#core/site-urls';

/** Saves what a form says of the owner, with the photo that came with it. A failure keeps no file. */
export function saveProfile(
  { profile, media, urls }: { profile: ProfileService; media: MediaService; urls: SiteUrls },
  fields: Partial<Profile>,
  files: Upload[],
): Promise<void> {
  const photos = files.slice(0, 1).map((file): Upload => ({ ...file, kind: 'photo' }));
  return media.add(photos, undefined, ([photo]) =>
    profile.set({ ...fields, photo: photo ? urls.media(photo) : fields.photo }),
  );
}
