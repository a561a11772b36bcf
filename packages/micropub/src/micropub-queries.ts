import { requireScope, SCOPES, type Grant } from '#core/access';
import { invalid } from '#core/errors';
import { oneOf, tagKey, VISIBILITIES, type NoteService } from '#core/notes';
import { isObject, valuesOf, type Properties } from '#core/properties';
import type { Syndicator } from '#core/publishing';
import type { SiteUrls } from '#core/site-urls';
import { countParameter, nestFields, parameter, type Fields } from '#http';
import { CHANNELS } from './channels.js';
import { listPosts } from './list-posts.js';
import { findByUrl } from './micropub-actions.js';
import { postTypes } from './post-kinds.js';
import { toSource, type Source } from './to-source.js';

const QUERIES = ['config', 'source', 'syndicate-to', 'category', 'channel', 'post-types'] as const;

/** Micropub's answers to GET. */
export class MicropubQueries {
  constructor(
    private readonly notes: NoteService,
    private readonly urls: SiteUrls,
    private readonly syndicators: Syndicator[],
    private readonly features: { hasMedia: boolean },
  ) {}

  async answer(grant: Grant, fields: Fields): Promise<object> {
    const query = nestFields(fields);
    const targets = this.syndicators.map(({ uid, name }) => ({ uid, name }));
    switch (oneOf(QUERIES, parameter(query, 'q') ?? 'config', 'q')) {
      case 'config':
        return {
          q: QUERIES,
          'media-endpoint': this.features.hasMedia ? this.urls.to('/micropub/media') : undefined,
          'syndicate-to': targets,
          channels: CHANNELS,
          visibility: VISIBILITIES,
          ...postTypes(),
        };
      case 'syndicate-to':
        return { 'syndicate-to': targets };
      case 'channel':
        return { channels: CHANNELS };
      case 'post-types':
        return postTypes();
      case 'category':
        return this.#categories(grant, query);
      case 'source': {
        requireScope(grant, ...SCOPES);
        const url = parameter(query, 'url');
        return url ? this.#source(grant, url, query) : this.#list(grant, query);
      }
    }
  }

  async #categories(grant: Grant, query: Properties): Promise<object> {
    const part = tagKey(parameter(query, 'filter') ?? parameter(query, 'search') ?? '');
    const tags = (await this.notes.as(grant).tags()).filter(({ key }) => key.includes(part));
    const page = tags.slice(countParameter(query, 'offset')).slice(0, countParameter(query, 'limit'));
    return { categories: page.map(({ name }) => name) };
  }

  async #source(grant: Grant, url: string, query: Properties): Promise<object> {
    const note = await findByUrl(grant, this.notes, this.urls, url);
    if (note.deleted) throw invalid(`The post at ${this.urls.note(note)} is deleted. Undelete it first.`);
    return chosenProperties(toSource(note, this.urls), query);
  }

  async #list(grant: Grant, query: Properties): Promise<object> {
    const page = await listPosts(this.notes.as(grant), query);
    const sources = page.notes.map((note) => toSource(note, this.urls));
    // Micro.blog's apps send this, and show an empty list if any content is not a string.
    const items = 'mp-destination' in query ? sources.map(withPlainContent) : sources;
    return {
      items: items.map((source) => chosenProperties(source, query)),
      paging: { after: page.older, before: page.newer },
    };
  }
}

function withPlainContent({ type, properties }: Source): Source {
  const [content] = valuesOf(properties, 'content');
  const texts = isObject(content) ? [content.html, content.markdown, content.value, content.text] : [content];
  return {
    type,
    properties: { ...properties, content: [texts.find((text) => typeof text === 'string') ?? ''] },
  };
}

function chosenProperties(source: Source, query: Properties): Partial<Source> {
  const names = valuesOf(query, 'properties').filter(Boolean);
  if (names.length === 0) return source;
  return {
    properties: Object.fromEntries(Object.entries(source.properties).filter(([n]) => names.includes(n))),
  };
}
