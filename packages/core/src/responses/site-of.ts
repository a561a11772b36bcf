import { addressBlockOf } from '#core/access';

// Such as co.uk and com.au.
const TWO_PART_SUFFIX = /\.(ac|co|com|edu|go|gov|me|ne|net|or|org)\.[a-z]{2}$/;

/**
 * Whose share of a limit a host uses up. Subdomains and ports cost nothing, so they count with their domain.
 * This is a guess at the registered name, which at worst makes neighbours share a limit.
 */
export function siteOf(host: string): string {
  const name = host.replace(/:\d+$/, '');
  // In a local trial, sites differ only by their port.
  if (/^(localhost|127(\.\d+){3}|\[::1\])$/.test(name)) return host;
  if (/^(\[.*\]|[\d.]+)$/.test(name)) return addressBlockOf(name);
  const labels = TWO_PART_SUFFIX.test(name) ? 3 : 2;
  return name.split('.').slice(-labels).join('.');
}
