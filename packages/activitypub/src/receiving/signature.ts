import { createHash, createPublicKey, verify } from 'node:crypto';
import { HOUR, SECOND } from '#core/clock';
import { messageOf, StarPunkError } from '#core/errors';
import { cavage, httpbis, type SignatureParameters, type VerifyConfig } from 'http-message-signatures';
import { idOf } from '../json.js';

/** A POST. Its `url` and its `host` header are those that the sender used, whatever a proxy made of them. */
export interface SignedRequest {
  url: string;
  headers: Record<string, string>;
  body: Buffer;
}

export interface Signature {
  keyId: string;
  /** Whether this public key made it. */
  fits: (pem: string) => boolean;
}

/** One signature as the library has taken it apart. `base` is the signed text, with a line for each covered part. */
interface Candidate {
  base: Buffer;
  bytes: Buffer;
  parameters: SignatureParameters;
}

const DIGEST_HEADERS = ['content-digest', 'digest'];
const DIGEST = /\bsha-(256|512)=:?([\w+/=-]+)/gi;
/** Each of these names the method and the whole target: in draft-cavage, and in the ways of RFC 9421. */
const WAYS_TO_COVER_TARGET = [
  ['(request-target)', 'host'],
  ['@method', '@target-uri'],
  ...['@authority', 'host'].flatMap((host) =>
    ['@path', '@request-target'].map((path) => ['@method', host, path]),
  ),
];

/**
 * Reads a request's signature, in the draft-cavage format or that of RFC 9421, and checks all that needs no key: that
 * it covers the method, the target, the body's true digest and a recent time. Rejects with the code `unauthorized`.
 */
export async function readSignature(request: SignedRequest, now: number): Promise<Signature> {
  const candidates = await candidatesIn(request, now);
  const candidate = candidates.find((one) => faultOf(one, request, now) === undefined) ?? candidates[0];
  if (!candidate) {
    throw refusal(request.headers.signature ? 'The signature is out of date.' : 'The request is not signed.');
  }
  const fault = faultOf(candidate, request, now);
  if (fault) throw refusal(fault);
  const keyId = idOf(candidate.parameters.keyid);
  if (!keyId) throw refusal("The signature's key id is not a web address.");
  return { keyId, fits: (pem) => isMadeWith(pem, candidate) };
}

export function refusal(reason: string): StarPunkError {
  return new StarPunkError('unauthorized', reason);
}

/** The library is given a key that only takes notes, so that no real one is fetched for a request that is unfit. */
async function candidatesIn({ url, headers }: SignedRequest, now: number): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  const config: VerifyConfig = {
    notAfter: new Date(now),
    tolerance: HOUR / SECOND,
    keyLookup: async (parameters) => ({
      async verify(base, bytes) {
        candidates.push({ base, bytes, parameters });
        return true;
      },
    }),
  };
  const format = 'signature-input' in headers ? httpbis : cavage;
  try {
    await format.verifyMessage(config, { method: 'POST', url, headers });
  } catch (error) {
    throw refusal(`The signature cannot be used: ${messageOf(error).slice(0, 200)}`);
  }
  return candidates;
}

function faultOf(
  { base, parameters }: Candidate,
  { headers, body }: SignedRequest,
  now: number,
): string | undefined {
  const covered = base
    .toString()
    .split('\n')
    .map((line) => /^"?([^":]+)"?: /.exec(line)?.[1]);
  if (!WAYS_TO_COVER_TARGET.some((parts) => parts.every((part) => covered.includes(part)))) {
    return 'The signature does not cover the method, the host and the path.';
  }

  const digestHeader = DIGEST_HEADERS.find((name) => covered.includes(name));
  if (!digestHeader) return 'The signature does not cover a digest of the body.';
  if (!isDigestOf(body, headers[digestHeader] ?? '')) return 'The digest is not that of the body.';

  const coversCreated = covered.includes('(created)') || covered.includes('@signature-params');
  const created = coversCreated ? parameters.created?.getTime() : undefined;
  const time = created ?? (covered.includes('date') ? Date.parse(headers.date ?? '') : NaN);
  if (Number.isNaN(time)) return 'The signature does not cover a time.';
  return Math.abs(now - time) > HOUR ? "The signature's time is more than an hour from ours." : undefined;
}

function isDigestOf(body: Buffer, header: string): boolean {
  const digests = [...header.matchAll(DIGEST)].slice(0, 4);
  const isTrue = ([, bits, value = '']: RegExpExecArray): boolean =>
    createHash(`sha${bits}`).update(body).digest().equals(Buffer.from(value, 'base64'));
  return digests.length > 0 && digests.every(isTrue);
}

/** The key decides the algorithm, since most servers call theirs `hs2019`, which says nothing. */
function isMadeWith(pem: string, { base, bytes }: Candidate): boolean {
  try {
    const key = createPublicKey(pem);
    return verify(key.asymmetricKeyType === 'ed25519' ? null : 'sha256', base, key, bytes);
  } catch {
    return false;
  }
}
