// The limits on what is kept of a stranger's page.
import { excerpt } from '#core/rendering';

export const MAX_TEXT_LENGTH = 1500;

/** Without control characters, or the marks that turn the text around them right to left. */
export function withoutControls(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, ' ');
}

/** Undefined if nothing is left. */
export function tidy(text: string | undefined, length: number): string | undefined {
  return excerpt(withoutControls(text ?? '').trim(), length) || undefined;
}

export function unlessTooLong(url?: string): string | undefined {
  return url && url.length <= 2000 ? url : undefined;
}

/** Whether two URLs name one page. The scheme, a last slash and the fragment make no difference. */
export function isSamePage(a?: string, b?: string): boolean {
  const bare = (url: string): string => url.replace(/^https?:/, '').replace(/\/?(#.*)?$/s, '');
  return Boolean(a && b && bare(a) === bare(b));
}
