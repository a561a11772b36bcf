import type { VNode } from 'preact';
import { render } from 'preact-render-to-string';
import type { ViewProps, Views } from '../host-views.js';
import { SiteContext, useSite } from '../site-context.js';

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
  if (typeof replacement !== 'string') {
    throw new TypeError(`The view ${name} must return a string, and not a promise.`);
  }
  return <div dangerouslySetInnerHTML={{ __html: replacement }} />;
}
