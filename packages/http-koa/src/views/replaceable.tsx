import type { Note } from '#core/notes/note';
import type { VNode } from 'preact';
import { render } from 'preact-render-to-string';
import { SiteContext, useSite } from './site-context.js';

interface ViewProps {
  /** One note, in a list or `alone` on its page. */
  entry: { note: Note; url: string; alone: boolean };
  /** The author's card on the home page. */
  intro: object;
  header: object;
  footer: object;
}

/** Each is given the `html` that would have been there, and returns HTML that is used as it is. */
export type Views = { [Name in keyof ViewProps]?: (props: ViewProps[Name] & { html: string }) => string };

/** Shows its child, unless the host has a view of that name. */
export function Replaceable<Name extends keyof Views>({
  name,
  props,
  children,
}: {
  name: Name;
  props: ViewProps[Name];
  children: VNode;
}): VNode {
  const site = useSite();
  const view: Views[Name] = site.views[name];
  if (!view) return children;
  const html = render(<SiteContext.Provider value={site}>{children}</SiteContext.Provider>);
  const replacement = view({ ...props, html });
  if (typeof replacement !== 'string')
    throw new TypeError(`The view ${name} must return a string, and not a promise.`);
  return <div dangerouslySetInnerHTML={{ __html: replacement }} />;
}
