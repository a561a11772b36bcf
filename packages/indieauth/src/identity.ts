/** Whether two profile URLs name one person. Host case and one trailing slash make no difference. */
export function isSameIdentity(a: string, b: string): boolean {
  const identity = comparable(a);
  return identity !== undefined && identity === comparable(b);
}

function comparable(text: string): string | undefined {
  const url = URL.parse(text);
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.hash) return undefined;
  return url.origin + url.pathname.replace(/\/$/, '') + url.search;
}
