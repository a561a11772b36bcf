import { unescape } from 'node:querystring';
import { PLACE_PARTS } from '#core/notes';
import { httpUrl, isObject, textOf, valuesOf } from '#core/properties';
import { excerpt } from '#core/rendering';
import type { VNode } from 'preact';
import { currentLink } from '../rendering/former-links.js';
import { useSite } from '../site-context.js';
import { factsOf } from './item-facts.js';

interface ReferenceProps {
  property: string;
  value: unknown;
  hostOnly?: boolean;
}

const DATA_PARTS = ['postal-code', 'latitude', 'longitude', 'altitude'];

/** A property's value, whether it is a URL, a `geo:` URI, text or an item of its own. */
export function Reference({ property, value, hostOnly }: ReferenceProps): VNode | null {
  if (isObject(value) && isObject(value.properties)) return <Item property={property} item={value} />;
  const text = textOf(value);
  const given = httpUrl(text);
  if (given) {
    const url = currentLink(given, useSite().urls);
    return (
      <a class={`u-${property}`} href={url}>
        {hostOnly ? new URL(url).host : shortUrl(url)}
      </a>
    );
  }
  const [, latitude, longitude] = /^geo:(-?[\d.]+),(-?[\d.]+)/i.exec(text ?? '') ?? [];
  if (latitude) {
    return (
      <data class={`p-${property}`} value={text}>
        <MapLink latitude={latitude} longitude={longitude} name={nameIn(text ?? '')} />
      </data>
    );
  }
  return text ? (
    <span class={`p-${property}`} dir="auto">
      {text}
    </span>
  ) : null;
}

/** The `;name=` of a `geo:` URI. */
function nameIn(geo: string): string {
  return unescape(/;name=([^;]*)/i.exec(geo)?.[1] ?? '').trim();
}

export function shortUrl(url: string): string {
  return excerpt(url.replace(/^https?:\/\/(www\.)?|\/$/g, ''), 60);
}

function Item({ property, item }: { property: string; item: Record<string, unknown> }): VNode {
  const site = useSite();
  const { strings } = site;
  const first = (name: string): string | undefined => textOf(valuesOf(item.properties, name)[0]);
  const type = /^h(-[a-z0-9]+)+$/.exec(textOf(valuesOf(item, 'type')[0]) ?? '')?.[0] ?? 'h-item';
  const name = first('name');
  const given = httpUrl(first('url'));
  const url = given && currentLink(given, site.urls);
  const [author] = valuesOf(item.properties, 'author');
  const parts = PLACE_PARTS.filter(first).map((part) => <span class={`p-${part}`}>{first(part)}</span>);
  if (author) {
    parts.push(
      <>
        {strings.post.by} <Reference property="author" value={author} />
      </>,
    );
  }
  if (first('content')) parts.push(<q class="p-content">{first('content')}</q>);
  const label = url ? (
    <a class={name ? 'p-name u-url' : 'u-url'} href={url}>
      {name ?? shortUrl(url)}
    </a>
  ) : (
    name && <span class="p-name">{name}</span>
  );
  const shown = label ? [label, ...parts] : parts;
  return (
    <span class={`${type === 'h-cite' ? 'u' : 'p'}-${property} ${type}`} dir="auto">
      {shown.map((part, i) => [i > 0 && ', ', part])}
      {shown.length === 0 &&
        (first('latitude') ? (
          <MapLink latitude={first('latitude')} longitude={first('longitude')} />
        ) : (
          factsOf(item, site)
        ))}
      {DATA_PARTS.filter(first).map((part) => (
        <data class={`p-${part}`} value={first(part)} />
      ))}
    </span>
  );
}

function MapLink({
  latitude,
  longitude,
  name,
}: {
  latitude?: string;
  longitude?: string;
  name?: string;
}): VNode | null {
  if (!latitude || !longitude) return null;
  const query = new URLSearchParams({ mlat: latitude, mlon: longitude }).toString();
  return <a href={`https://www.openstreetmap.org/?${query}`}>{name || `${latitude}, ${longitude}`}</a>;
}
