export const ACTIVITY_STREAMS = 'https://www.w3.org/ns/activitystreams';
export const PUBLIC = `${ACTIVITY_STREAMS}#Public`;

export const ACTIVITY_JSON = 'application/activity+json';
export const LD_JSON = `application/ld+json; profile="${ACTIVITY_STREAMS}"`;

/** An ActivityPub document, or a part of one. */
export type Json = Record<string, unknown>;

const link = (id: string): Json => ({ '@id': id, '@type': '@id' });

/** Declares every term that we use, for receivers that read JSON-LD. */
const CONTEXT = [
  ACTIVITY_STREAMS,
  'https://w3id.org/security/v1',
  {
    toot: 'http://joinmastodon.org/ns#',
    schema: 'http://schema.org#',
    gts: 'https://gotosocial.org/ns#',
    Hashtag: 'as:Hashtag',
    manuallyApprovesFollowers: 'as:manuallyApprovesFollowers',
    alsoKnownAs: link('as:alsoKnownAs'),
    movedTo: link('as:movedTo'),
    discoverable: 'toot:discoverable',
    indexable: 'toot:indexable',
    attributionDomains: { '@id': 'toot:attributionDomains', '@container': '@set' },
    PropertyValue: 'schema:PropertyValue',
    value: 'schema:value',
    QuoteRequest: 'https://w3id.org/fep/044f#QuoteRequest',
    QuoteAuthorization: 'https://w3id.org/fep/044f#QuoteAuthorization',
    interactionPolicy: link('gts:interactionPolicy'),
    canLike: link('gts:canLike'),
    canReply: link('gts:canReply'),
    canAnnounce: link('gts:canAnnounce'),
    canQuote: link('gts:canQuote'),
    automaticApproval: link('gts:automaticApproval'),
    interactingObject: link('gts:interactingObject'),
    interactionTarget: link('gts:interactionTarget'),
  },
];

/** A document as it is sent or served. */
export function withContext(document: Json): Json {
  return { '@context': CONTEXT, ...document };
}

export function isActivityPubType(contentType: string | null): boolean {
  const [type, ...parameters] = (contentType ?? '').toLowerCase().split(/\s*;\s*/);
  if (type === 'application/ld+json') return parameters.some((one) => one.includes(ACTIVITY_STREAMS));
  return type === ACTIVITY_JSON;
}

/** A time as ActivityPub servers write it: in UTC, to the second. */
export function timestamp(time: number): string {
  return new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');
}
