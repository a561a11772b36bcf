import { STATUS_CODES } from 'node:http';
import type { VNode } from 'preact';
import { Layout } from './layout.js';
import { useSite } from './site-context.js';

export function ErrorPage({ status, message }: { status: number; message: string }): VNode {
  const { urls, path, formToken } = useSite();
  const title = STATUS_CODES[status];
  return (
    <Layout title={title}>
      <h1>{title}</h1>
      <p>{message}</p>
      <p>
        <a href={urls.home}>Go to the home page</a>
      </p>
      {status === 404 && !formToken && (
        <p>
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
