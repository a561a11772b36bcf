import { STATUS_CODES } from 'node:http';
import type { VNode } from 'preact';
import { Layout } from '../parts/layout.js';
import { SearchForm } from '../parts/search-form.js';
import { useSite } from '../site-context.js';
import { en, type Strings } from '../strings/en.js';

interface ErrorProps {
  status: number;
  /** In English. */
  message: string;
}

export function ErrorPage(error: ErrorProps): VNode {
  const { urls, path, formToken, isStatic, strings } = useSite();
  const { title, text, language } = wordsFor(error, strings);
  return (
    <Layout title={title}>
      <h1>{title}</h1>
      <p class="prose" lang={language}>
        {text}
      </p>
      {[404, 410].includes(error.status) && <SearchForm />}
      <p>
        <a href={urls.home}>{strings.errors.latestPosts}</a> ·{' '}
        <a href={urls.to('/archive')}>{strings.menu.archive}</a>
      </p>
      {error.status === 404 && !formToken && !isStatic && (
        <p class="hint">
          {strings.errors.maybeYours}{' '}
          <a href={urls.to('/admin/login', { next: path })} rel="nofollow">
            {strings.errors.signIn}
          </a>
        </p>
      )}
    </Layout>
  );
}

/** The errors that readers meet are translated whole. Any other keeps its English message, which names the cause. */
function wordsFor(
  { status, message }: ErrorProps,
  strings: Strings,
): { title?: string; text: string; language?: string } {
  const { errors } = strings;
  if (strings === en) return { title: STATUS_CODES[status], text: message };
  if (status === 404) return { title: errors.notFound, text: errors.notFoundText };
  if (status === 410) return { title: errors.gone, text: errors.goneText };
  return { title: errors.failed, text: message, language: 'en' };
}
