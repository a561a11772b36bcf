import { STATUS_CODES } from 'node:http';
import type { VNode } from 'preact';
import { Layout } from '../parts/layout.js';
import { SearchForm } from '../parts/search-form.js';
import { useSite } from '../site-context.js';

export function ErrorPage({ status, message }: { status: number; message: string }): VNode {
  const { urls, path, formToken, isStatic } = useSite();
  const title = STATUS_CODES[status];
  return (
    <Layout title={title}>
      <h1>{title}</h1>
      <p class="prose">{message}</p>
      {[404, 410].includes(status) && <SearchForm />}
      <p>
        See the <a href={urls.home}>latest notes</a> or the <a href={urls.to('/archive')}>archive</a>.
      </p>
      {status === 404 && !formToken && !isStatic && (
        <p class="hint">
          Is it a draft or a private note of yours?{' '}
          <a href={urls.to('/admin/login', { next: path })} rel="nofollow">
            Sign in
          </a>{' '}
          to see it.
        </p>
      )}
    </Layout>
  );
}
