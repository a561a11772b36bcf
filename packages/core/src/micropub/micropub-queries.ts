import { requireScope, SCOPES, type Grant } from '../access/grant.js';
import type { Syndicator } from '../announcing/syndicator.js';
import { invalid, quote } from '../errors.js';
import { STATUSES, VISIBILITIES } from '../notes/note.js';
import { oneOf } from '../notes/note-input.js';
import type { NoteService } from '../notes/note-service.js';
import { POST_TYPES } from '../notes/post-type.js';
import { textOf, valuesOf, type Properties } from '../notes/properties.js';
import { tagKey } from '../notes/tags.js';
import type { SiteUrls } from '../site-urls.js';
import { findByUrl } from './micropub-actions.js';
import { nestFields, type Fields } from './parse-fields.js';
import { toSource, type Source } from './to-source.js';

const QUERIES = ['config', 'source', 'syndicate-to', 'category', 'channel', 'post-types'] as const;
const NAMES: Record<string, string> = { rsvp: 'RSVP', checkin: 'Check-in' };
const MAX_LIMIT = 100;

/** Micropub's answers to GET. */
export class MicropubQueries {
  constructor(
    private readonly notes: NoteService,
    private readonly urls: SiteUrls,
    private readonly syndicators: Syndicator[],
  ) {}

  async answer(grant: Grant, fields: Fields): Promise<object> {
    const query = nestFields(fields);
    const targets = this.syndicators.map(({ uid, name }) => ({ uid, name }));
    switch (oneOf(QUERIES, parameter(query, 'q') ?? 'config', 'q')) {
      case 'config':
        return {
          q: QUERIES,
          'media-endpoint': this.urls.to('/micropub/media'),
          'syndicate-to': targets,
          channels: [],
          visibility: VISIBILITIES,
          ...postTypes(),
        };
      case 'syndicate-to':
        return { 'syndicate-to': targets };
      case 'channel':
        return { channels: [] };
      case 'post-types':
        return postTypes();
      case 'category':
        return this.#categories(grant, query);
      case 'source':
        requireScope(grant, ...SCOPES);
        return parameter(query, 'url') ? this.#source(grant, query) : this.#list(grant, query);
    }
  }

  async #categories(grant: Grant, query: Properties): Promise<object> {
    const part = tagKey(parameter(query, 'filter') ?? parameter(query, 'search') ?? '');
    const tags = (await this.notes.as(grant).tags()).filter(({ key }) => key.includes(part));
    const page = tags.slice(count(query, 'offset')).slice(0, count(query, 'limit'));
    return { categories: page.map(({ name }) => name) };
  }

  async #source(grant: Grant, query: Properties): Promise<object> {
    const note = await findByUrl(grant, this.notes, this.urls, parameter(query, 'url')!);
    if (note.deleted) throw invalid(`The post at ${this.urls.note(note)} is deleted. Undelete it first.`);
    return chosenProperties(toSource(note, this.urls), query);
  }

  async #list(grant: Grant, query: Properties): Promise<object> {
    const [postType, status] = [parameter(query, 'post-type'), parameter(query, 'post-status')];
    // Micropub pages run from new to old, so what comes "after" a page is older.
    const page = await this.notes.as(grant).list({
      limit: Math.min(count(query, 'limit') ?? 20, MAX_LIMIT),
      offset: count(query, 'offset'),
      before: parameter(query, 'after'),
      after: parameter(query, 'before'),
      postType: postType ? oneOf(POST_TYPES, postType, 'post-type') : undefined,
      status: status ? oneOf(STATUSES, status, 'post-status') : undefined,
    });
    return {
      items: page.notes.map((note) => chosenProperties(toSource(note, this.urls), query)),
      paging: { after: page.older, before: page.newer },
    };
  }
}

export function parameter(query: Properties, name: string): string | undefined {
  return textOf(valuesOf(query, name)[0]) || undefined;
}

export function count(query: Properties, name: string): number | undefined {
  const text = parameter(query, name);
  if (text === undefined) return undefined;
  if (!/^\d{1,9}$/.test(text)) throw invalid(`${name} must be a whole number, not ${quote(text)}.`);
  return Number(text);
}

function chosenProperties(source: Source, query: Properties): Partial<Source> {
  const names = valuesOf(query, 'properties').filter(Boolean);
  if (names.length === 0) return source;
  return {
    properties: Object.fromEntries(Object.entries(source.properties).filter(([n]) => names.includes(n))),
  };
}

function postTypes(): object {
  const nameOf = (type: string): string => NAMES[type] ?? type.replace(/^./, (first) => first.toUpperCase());
  return { 'post-types': POST_TYPES.map((type) => ({ type, name: nameOf(type) })) };
}
