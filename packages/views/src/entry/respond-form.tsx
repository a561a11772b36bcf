import type { VNode } from 'preact';
import { serverOf } from '../discovery-links.js';
import { Layout } from '../parts/layout.js';
import { useSite } from '../site-context.js';

/** Says how to respond to the post at `target`, and sends a Webmention for those whose site does not. */
export function RespondForm({ target, source }: { target: string; source?: string }): VNode | null {
  const { settings, urls, strings, handle, isStatic } = useSite();
  const { respond } = strings;
  const server = serverOf(settings, urls);
  if (!server) return null;
  return (
    <details class="respond" open={source !== undefined}>
      <summary>{respond.title}</summary>
      <p>{respond.how}</p>
      <form class="search" method="post" action={server.to('/webmention')}>
        <input type="hidden" name="target" value={target} />
        <input
          type="url"
          name="source"
          value={source}
          aria-label={respond.field}
          placeholder="https://"
          required
        />
        <button type="submit">{respond.send}</button>
      </form>
      {handle && !isStatic && (
        <p>
          {strings.fediverse.respond} {strings.fediverse.follow}{' '}
          <span class="handle" dir="ltr">
            {handle}
          </span>
        </p>
      )}
    </details>
  );
}

interface SentProps {
  source: string;
  /** Absent if it is not on this site. */
  target?: string;
  /** In English. */
  error?: string;
}

/** The answer to that form. */
export function MentionSentPage({ source, target, error }: SentProps): VNode {
  const { respond, errors } = useSite().strings;
  const title = error ? errors.failed : respond.thanks;
  return (
    <Layout title={title}>
      <h1>{title}</h1>
      <p class="prose" lang={error && 'en'}>
        {error ?? respond.sent}
      </p>
      {target && error && <RespondForm target={target} source={source} />}
      {target && (
        <p>
          <a href={target}>{respond.back}</a>
        </p>
      )}
    </Layout>
  );
}
