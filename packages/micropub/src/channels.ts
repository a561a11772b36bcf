/** Micropub's channels extension, by which an app tells a page from a post. */
export const CHANNELS = [
  { uid: 'default', name: 'Posts' },
  { uid: 'pages', name: 'Pages' },
];

/** Whether the values of `mp-channel` ask for a page. Undefined if they name no channel of this site. */
export function isPageChannel(uids: unknown[]): boolean | undefined {
  if (uids.includes('pages')) return true;
  return uids.includes('default') ? false : undefined;
}
