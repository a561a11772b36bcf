import type { BucketKeys } from '#adapters-s3';
import { DAY, SECOND } from '#core/clock';
import { LIMITS, MiB } from '#core/limits';
import { MODERATIONS, type Moderation } from '#core/responses';
import { SiteUrls } from '#core/site-urls';
import { toFlag } from '#core/text';
import { isTimeZone } from '#core/time';
import type { BlueskyAccount } from '#syndication';
import { ALIASES_RULE, toAliases, toUsername, USERNAME_RULE } from './fediverse-names.js';
import { guessLanguage, isLanguage, toLanguageTag } from './language.js';
import { readPublishSettings, type PublishSettings } from './publish-settings.js';
import { SettingReader, type Environment } from './setting-reader.js';
import { toLinkUrl, type SiteChoices } from './site-choices.js';
import { readBucketKeys, readStorageSettings, type StorageSettings } from './storage-settings.js';

export interface Link {
  rel: string;
  href: string;
  type?: string;
}

/** A setting that does not stop the site, but that the owner should change. */
interface Warning {
  text: string;
  remedy: string;
}

/** What the environment says. On a running site, `SavedSettings` adds what the owner has chosen in the admin. */
export interface Settings
  extends
    StorageSettings,
    Pick<SiteChoices, 'menu' | 'accent' | 'css' | 'fediverseUsername' | 'fediverseAliases'> {
  host: string;
  port: number;
  siteUrl: string;
  /** Nobody but this machine can reach the site, so plain HTTP and loopback are allowed. */
  isLocalTrial: boolean;
  name: string;
  author?: string;
  description: string;
  language: string;
  timeZone: string;
  links: Link[];
  /** The names of the settings that take a choice out of the owner's hands. */
  fixedBy: Partial<Record<keyof SiteChoices, string>>;
  me: string;
  provider: 'builtin' | 'external';
  introspectionToken?: string;
  sessionSecret?: string;
  sessionLifetimeMs: number;
  moderation: Moderation;
  hub?: string;
  mastodon?: { server: string; token: string };
  bluesky?: BlueskyAccount;
  backupTarget?: string;
  backupKeep: number;
  vaultToken?: string;
  backupKeys?: BucketKeys;
  publish?: PublishSettings;
  /** For a build: pages without search, an admin or endpoints. */
  isStatic?: boolean;
  /** For a published copy: the address of the server that takes its posts and Webmentions. */
  serverUrl?: string;
  maxUploadBytes: number;
  tokenCacheTtlMs: number;
  httpTimeoutMs: number;
  maxRetries: number;
  /** How many proxies stand in front of the server. */
  proxies: number;
  logLevel: string;
  metricsToken?: string;
  warnings: Warning[];
}

export const DEFAULT_NAME = 'My site';
export const DEFAULT_DESCRIPTION = 'Notes and articles';

const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[?::1\]?)$/i;
const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'];

/** What Python's and syslog's users call the same levels. */
const LOG_LEVEL_ALIASES = new Map([
  ['warning', 'warn'],
  ['critical', 'fatal'],
]);

export function readSettings(environment: Environment): Settings {
  const read = new SettingReader(environment);
  const host = read.text('HOST') ?? '127.0.0.1';
  const port = read.integer('PORT', 1, 65535) ?? 8000;
  const siteUrl = readSiteUrl(read) ?? new URL(`http://localhost:${port}/`).href;
  const me = read.url('ADMIN_ME') ?? siteUrl;
  const tokenCacheTtlMs = read.duration('MICROPUB_TOKEN_CACHE_TTL', 's') ?? 300 * SECOND;
  const language = read.parse('SITE_LANGUAGE', 'a language tag such as en or pt-BR', readLanguage) ?? 'en';
  const links = read.parse('SITE_LINKS', 'rel=url pairs, such as me=https://example.com/', readLinks) ?? [];
  const storage = readStorageSettings(read);
  return {
    host,
    port,
    siteUrl,
    isLocalTrial: LOOPBACK.test(host) && LOOPBACK.test(new URL(siteUrl).hostname),
    name: read.text('SITE_NAME') ?? DEFAULT_NAME,
    author: read.text('SITE_AUTHOR'),
    description: read.text('SITE_DESCRIPTION') ?? DEFAULT_DESCRIPTION,
    language: language,
    timeZone: read.parse('SITE_TIMEZONE', 'a time zone such as Europe/Berlin', readTimeZone) ?? 'UTC',
    links,
    fixedBy: fixedBy(read, links),
    me,
    provider:
      read.choice('INDIEAUTH_PROVIDER', ['builtin', 'external']) ??
      (new SiteUrls(me).home === siteUrl ? 'builtin' : 'external'),
    introspectionToken: read.text('INDIEAUTH_INTROSPECTION_TOKEN'),
    sessionSecret: read.text('SESSION_SECRET'),
    sessionLifetimeMs: read.duration('SESSION_LIFETIME', 'd') ?? 30 * DAY,
    ...storage,
    moderation: read.choice('WEBMENTION_MODERATION', MODERATIONS) ?? 'new-hosts',
    hub: read.url('WEBSUB_HUB'),
    ...readAccounts(read),
    fediverseUsername: read.parse('FEDIVERSE_USERNAME', USERNAME_RULE, toUsername),
    fediverseAliases: read.parse('FEDIVERSE_ALIASES', ALIASES_RULE, toAliases),
    backupTarget: read.text('BACKUP_TARGET'),
    backupKeep: read.integer('BACKUP_KEEP', 1, 10_000) ?? 30,
    vaultToken: read.text('VAULT_TOKEN'),
    backupKeys: readBucketKeys(read, 'BACKUP'),
    publish: readPublishSettings(read, storage),
    maxUploadBytes: (read.integer('MAX_UPLOAD_MIB', 1, 100_000) ?? LIMITS.uploadBytes / MiB) * MiB,
    tokenCacheTtlMs: (read.flag('MICROPUB_TOKEN_CACHE_ENABLED') ?? true) ? tokenCacheTtlMs : 0,
    httpTimeoutMs: read.duration('MICROPUB_HTTP_TIMEOUT', 's') ?? 5 * SECOND,
    maxRetries: read.integer('MICROPUB_MAX_RETRIES', 0, 10) ?? 2,
    proxies: read.parse('TRUST_PROXY', 'true, false or the number of proxies', readProxies) ?? 0,
    logLevel: read.parse('LOG_LEVEL', `one of ${LOG_LEVELS.join(', ')}`, readLogLevel) ?? 'info',
    metricsToken: read.text('METRICS_TOKEN'),
    warnings: [...ignoredSettings(read), ...languageWarnings(read.text('SITE_LANGUAGE'), language)],
  };
}

function fixedBy(read: SettingReader, links: Link[]): Settings['fixedBy'] {
  const names = {
    name: 'SITE_NAME',
    description: 'SITE_DESCRIPTION',
    language: 'SITE_LANGUAGE',
    timeZone: 'SITE_TIMEZONE',
    fediverseUsername: 'FEDIVERSE_USERNAME',
    fediverseAliases: 'FEDIVERSE_ALIASES',
  };
  const fixed = Object.fromEntries(Object.entries(names).filter(([, name]) => read.text(name)));
  return links.some(({ rel }) => rel === 'me') ? { ...fixed, profiles: 'SITE_LINKS' } : fixed;
}

function ignoredSettings(read: SettingReader): Warning[] {
  return ['TOKEN_ENDPOINT', 'INDIELOGIN_URL']
    .filter((name) => read.text(name))
    .map((name) => ({
      text: `${name} is ignored: endpoints are discovered from ADMIN_ME.`,
      remedy: 'remove the setting.',
    }));
}

/** `language` is what was made of the text. */
function languageWarnings(text: string | undefined, language: string): Warning[] {
  if (!text || (toLanguageTag(text) === language && isLanguage(language))) return [];
  const form = isLanguage(language) ? `SITE_LANGUAGE=${language}` : 'a tag such as en or pt-BR';
  return [{ text: `SITE_LANGUAGE=${text} is not a language tag.`, remedy: `write ${form} instead.` }];
}

function readAccounts(read: SettingReader): Pick<Settings, 'mastodon' | 'bluesky'> {
  const mastodon = read.together('MASTODON_URL', 'MASTODON_TOKEN');
  const bluesky = read.together('BLUESKY_HANDLE', 'BLUESKY_PASSWORD');
  return {
    mastodon: mastodon && { server: read.url('MASTODON_URL') ?? mastodon[0], token: mastodon[1] },
    bluesky: bluesky && {
      server: read.url('BLUESKY_URL') ?? 'https://bsky.social/',
      handle: bluesky[0].replace(/^@/, ''),
      password: bluesky[1],
    },
  };
}

function readSiteUrl(read: SettingReader): string | undefined {
  const url = read.url('SITE_URL');
  if (url?.includes('?')) throw new Error('SITE_URL must not have a query string.');
  return url && new SiteUrls(url).home;
}

function readLanguage(text: string): string | undefined {
  const tag = toLanguageTag(text);
  return tag && isLanguage(tag) ? tag : (guessLanguage(text) ?? tag);
}

function readLogLevel(text: string): string | undefined {
  const name = text.toLowerCase();
  return LOG_LEVELS.includes(name) ? name : LOG_LEVEL_ALIASES.get(name);
}

function readTimeZone(text: string): string | undefined {
  return isTimeZone(text) ? text : undefined;
}

function readLinks(text: string): Link[] | undefined {
  // A comma only separates where the next pair begins: URLs may hold commas.
  const pairs = text
    .split(/[\s,]+(?=[\w.-]+=(?:https?|mailto):)/i)
    .map((pair) => /^([\w.-]+)=(\S+?),?$/.exec(pair));
  const links = pairs.map((pair) => ({
    rel: pair?.[1]?.toLowerCase(),
    href: /^(https?|mailto):/i.test(pair?.[2] ?? '') ? toLinkUrl(pair?.[2] ?? '') : undefined,
  }));
  return links.every((link): link is Link => Boolean(link.rel && link.href)) ? links : undefined;
}

function readProxies(text: string): number | undefined {
  const count = /^\d$/.test(text) ? text : toFlag(text);
  return count === undefined ? undefined : Number(count);
}
