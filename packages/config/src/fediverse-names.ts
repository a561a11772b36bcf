// The names of the site's fediverse account, and of the owner's earlier accounts.
import { httpUrl } from '#core/properties';

export const USERNAME_RULE = 'a name of at most 64 letters, digits and underscores, such as me';
export const ALIASES_RULE = 'handles such as @me@example.com, or the addresses of profiles';

/** Undefined unless Mastodon would take it, which also allows dots and hyphens inside. */
export function toUsername(text: string): string | undefined {
  return /^@?(\w(?:[\w.-]{0,62}\w)?)$/.exec(text.trim())?.[1];
}

/** A handle as `@name@host`, or a URL. Undefined for anything else. */
export function toAccountName(text: string): string | undefined {
  const handle = /^(?:@|acct:)?([\w.-]+@[^\s@/]+)$/.exec(text)?.[1];
  return handle ? `@${handle}` : httpUrl(text);
}

/** Reads accounts that are separated by commas or spaces. Undefined if one of them is wrong. */
export function toAliases(text: string): string[] | undefined {
  const names = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(toAccountName);
  return names.every((name) => name !== undefined) ? [...new Set(names)] : undefined;
}

interface Named {
  fediverseUsername?: string;
  siteUrl: string;
  isStatic?: boolean;
  serverUrl?: string;
}

/** The site's handle, such as `@me@example.com`. Undefined while it is no fediverse account, or has no server. */
export function handleOf({ fediverseUsername, siteUrl, isStatic, serverUrl }: Named): string | undefined {
  const server = isStatic ? serverUrl : siteUrl;
  return fediverseUsername && server && `@${fediverseUsername}@${new URL(server).host}`;
}
