import { invalid, quote } from '#core/errors';
import { httpUrl } from '#core/properties';
import { oneLine } from '#core/rendering';
import { isTimeZone } from '#core/time';
import { ALIASES_RULE, toAliases, toUsername, USERNAME_RULE } from './fediverse-names.js';
import { guessLanguage, isLanguage, toLanguageTag } from './language.js';

/** One of the site's own places, such as `archive` or `page:12`, or a link of the owner's. */
export type MenuEntry = { place: string; isHidden?: boolean } | { label: string; url: string };

/** The settings that the owner can change in the admin. An empty one has its default. */
export interface SiteChoices {
  name?: string;
  description?: string;
  language?: string;
  timeZone?: string;
  /** The addresses of the owner's other profiles, which are linked with rel=me. */
  profiles?: string[];
  menu?: MenuEntry[];
  /** As `#rrggbb`. */
  accent?: string;
  css?: string;
  /** Makes the site a fediverse account. */
  fediverseUsername?: string;
  /** The accounts that may move their followers here. */
  fediverseAliases?: string[];
}

const MAX_LINKS = 20;
const MAX_URL_LENGTH = 300;
const EMAIL = /^(?:mailto:)?([^\s@:/<>"]+@[^\s@:/<>"]+\.[^\s@:/<>"]+)$/i;

/** The choices in the form in which they are stored. Throws if one is wrong. Those that are left out stay out. */
export function checkChoices(typed: SiteChoices): SiteChoices {
  const {
    name,
    description,
    language,
    timeZone,
    profiles,
    menu,
    accent,
    css,
    fediverseUsername,
    fediverseAliases,
  } = typed;
  const checked: SiteChoices = {
    name: name && withinLength(oneLine(name), 100, 'The name'),
    description: description && withinLength(oneLine(description), 500, 'The description'),
    language: language && checkLanguage(language.trim()),
    timeZone: timeZone && checkTimeZone(timeZone.trim()),
    profiles: profiles && checkProfiles(profiles),
    menu: menu?.map(checkMenuEntry),
    accent: accent && checkColour(accent.trim()),
    css: css && withinLength(css, 100_000, 'The CSS'),
    fediverseUsername: fediverseUsername && checkUsername(fediverseUsername),
    fediverseAliases: fediverseAliases && checkAliases(fediverseAliases.join(' ')),
  };
  return Object.fromEntries(Object.entries(checked).filter(([, value]) => value !== undefined));
}

/** A web or e-mail address as a URL. People leave out `https://` and `mailto:`, or give a Mastodon handle. */
export function toLinkUrl(text: string): string | undefined {
  const email = EMAIL.exec(text)?.[1];
  if (email) return URL.parse(`mailto:${email}`)?.href;
  const [, user, server] = /^@([\w.-]+)@([\w-]+(?:\.[\w-]+)+)$/.exec(text) ?? [];
  if (server) return httpUrl(`https://${server}/@${user}`);
  const startsWithHost = /^[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)+(\/|$)/u.test(text);
  return /\s/.test(text) ? undefined : httpUrl(startsWithHost ? `https://${text}` : text);
}

function withinLength(text: string, limit: number, what: string): string {
  if (text.length > limit) throw invalid(`${what} is longer than the limit of ${limit} characters.`);
  return text;
}

function checkLanguage(text: string): string {
  const tag = toLanguageTag(text);
  const language = tag && isLanguage(tag) ? tag : guessLanguage(text);
  if (!language) throw invalid(`The language must be a tag such as en or pt-BR, not ${quote(text)}.`);
  return language;
}

function checkTimeZone(text: string): string {
  if (!isTimeZone(text)) {
    throw invalid(`The time zone must be one such as Europe/Berlin, not ${quote(text)}.`);
  }
  return text;
}

function checkColour(text: string): string {
  if (!/^#[\da-f]{6}$/i.test(text)) {
    throw invalid(`The colour must be one such as #0b6666, not ${quote(text)}.`);
  }
  return text.toLowerCase();
}

function checkUsername(text: string): string {
  const name = toUsername(text);
  if (!name) throw invalid(`The user name must be ${USERNAME_RULE}, not ${quote(text)}.`);
  return name;
}

function checkAliases(text: string): string[] {
  const aliases = toAliases(withinLength(text, 2000, 'The list of earlier accounts'));
  if (!aliases) throw invalid(`Earlier accounts must be ${ALIASES_RULE}, not ${quote(text)}.`);
  return aliases;
}

function checkProfiles(texts: string[]): string[] {
  if (texts.length > MAX_LINKS) throw invalid(`There are more links than the limit of ${MAX_LINKS}.`);
  return [...new Set(texts.map(checkLink))];
}

function checkLink(text: string): string {
  const url = toLinkUrl(text);
  if (!url) throw invalid(`${quote(text)} is neither a web address nor an e-mail address.`);
  return withinLength(url, MAX_URL_LENGTH, `The address ${quote(text)}`);
}

function checkMenuEntry(entry: MenuEntry): MenuEntry {
  if ('place' in entry) return entry;
  const label = withinLength(oneLine(entry.label), 50, 'A label in the menu');
  if (!label) throw invalid(`The link to ${quote(entry.url)} needs a label.`);
  if (!entry.url) throw invalid(`The link ${quote(label)} needs an address.`);
  const isPath = /^\/(?!\/)\S*$/.test(entry.url);
  return { label, url: isPath ? entry.url : checkLink(entry.url) };
}
