import { headingOf, searchableText, titleOf, type Note, type Page } from '#core/notes';
import type { VNode } from 'preact';
import { Byline } from '../entry/byline.js';
import { Layout } from '../parts/layout.js';
import { Marked } from '../parts/marked.js';
import { PageHead } from '../parts/page-head.js';
import { Pager } from '../parts/pager.js';
import { SearchForm } from '../parts/search-form.js';
import { renderingFor, useSite } from '../site-context.js';

export function SearchPage({ query, page }: { query: string; page: Page }): VNode {
  const { urls, strings } = useSite();
  const title = strings.menu.search;
  return (
    <Layout title={title} head={<PageHead url={urls.to('/search')} title={title} unlisted />}>
      <h1>{title}</h1>
      <SearchForm query={query} />
      <div class="h-feed">
        <data class="p-name" value={strings.search.results} />
        {page.notes.map((note) => (
          <Result note={note} query={query} />
        ))}
      </div>
      {page.notes.length === 0 && (
        <p class="empty">
          {query ? strings.search.nothingFound : strings.search.hint}{' '}
          <a href={urls.to('/tags')}>{strings.search.browseTags}</a>
        </p>
      )}
      <Pager page={page} path="/search" query={{ q: query }} />
    </Layout>
  );
}

function Result({ note, query }: { note: Note; query: string }): VNode {
  const site = useSite();
  const title = titleOf(note) ?? headingOf(note);
  return (
    <article class="entry h-entry">
      {title && (
        <h2 class="p-name" dir="auto">
          <a href={site.urls.note(note)}>
            <Marked text={title} query={query} />
          </a>
        </h2>
      )}
      <p class="p-summary prose" dir="auto">
        <Marked text={searchableText(note, renderingFor(site, note).text)} query={query} />
      </p>
      <Byline note={note} />
    </article>
  );
}
