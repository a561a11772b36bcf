import type { MonthCount, Page } from '#core/notes';
import type { VNode } from 'preact';
import { Layout } from '../parts/layout.js';
import { PageHead } from '../parts/page-head.js';
import { useSite } from '../site-context.js';
import { NoteList } from './note-list.js';

const pathOf = (month: string): string => `/archive/${month.replace('-', '/')}`;

export function ArchivePage({ months, url }: { months: MonthCount[]; url: string }): VNode {
  const { urls, dates, strings } = useSite();
  const title = strings.menu.archive;
  const years = [...new Set(months.map(({ month }) => month.slice(0, 4)))];
  return (
    <Layout title={title} head={<PageHead url={url} title={title} />}>
      <h1>{title}</h1>
      {years.map((year) => (
        <>
          <h2>{year}</h2>
          <ul class="index">
            {months
              .filter(({ month }) => month.startsWith(year))
              .map(({ month, count }) => (
                <li>
                  <a href={urls.to(pathOf(month))}>{dates.format(month, 'month')}</a> <small>{count}</small>
                </li>
              ))}
          </ul>
        </>
      ))}
      {years.length === 0 && <p class="empty">{strings.lists.noPosts}</p>}
    </Layout>
  );
}

export function MonthPage({ month, page, url }: { month: string; page: Page; url: string }): VNode {
  const title = useSite().dates.format(month, 'monthOfYear');
  return (
    <Layout title={title} head={<PageHead url={url} title={title} />}>
      <h1>{title}</h1>
      <NoteList page={page} path={pathOf(month)} name={title} />
    </Layout>
  );
}
