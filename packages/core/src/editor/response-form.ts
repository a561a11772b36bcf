import { invalid, quote } from '#core/errors';
import { oneOf, RESPONSE_PROPERTIES, targetOf } from '#core/notes';
import { httpUrl, valuesOf, withValues, type Properties } from '#core/properties';

/** The editor's two fields for a reply, like, repost or bookmark. */
interface ResponseFields {
  /** The property, such as `like-of`. */
  response: string;
  /** The other page. Empty if the post responds to none. */
  target: string;
}

/** The first page that a note responds to. The editor leaves any others as they are. */
export function responseOf(properties: Properties): ResponseFields {
  for (const response of RESPONSE_PROPERTIES) {
    const target = valuesOf(properties, response).map(targetOf).find(Boolean);
    if (target) return { response, target };
  }
  return { response: 'in-reply-to', target: '' };
}

/** A typed link as a URL. People leave out the `https://`. */
export function linkIn(text: string): string | undefined {
  const link = text.trim();
  if (/\s/.test(link)) return undefined;
  return httpUrl(/^[^/:.]+(\.[^/:.]+)+(\/|$)/.test(link) ? `https://${link}` : link);
}

/** The properties with the response that the editor showed replaced by the typed one. */
export function withResponse(properties: Properties, typed: ResponseFields): Properties {
  const shown = responseOf(properties);
  const target = linkIn(typed.target) ?? '';
  if (!target && typed.target.trim()) {
    throw invalid(
      `${quote(typed.target)} is not a link to a web page. Write it like https://example.org/post.`,
    );
  }
  if (target === shown.target && (typed.response === shown.response || !target)) return properties;

  const oldValues = valuesOf(properties, shown.response);
  const old = oldValues.find((value) => targetOf(value) === shown.target);
  const rest = withValues(properties, { [shown.response]: oldValues.filter((value) => value !== old) });
  if (!target) return rest;
  const name = oneOf(RESPONSE_PROPERTIES, typed.response, 'The kind of response');
  // An app's own description of the page stays when only the kind of response changes.
  return withValues(rest, { [name]: [target === shown.target ? old : target, ...valuesOf(rest, name)] });
}
