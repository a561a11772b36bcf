// A WebAuthn authenticator in software, with one Ed25519 key.
import { createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { HOME } from './old-site.js';

const { origin, hostname } = new URL(HOME);
const USER_VERIFIED = 0x05;
const HAS_CREDENTIAL = 0x40;
/** CBOR: a COSE key of the type OKP for EdDSA, up to its 32 bytes. */
const COSE_KEY_START = Buffer.from('a4010103272006215820', 'hex');
/** CBOR: `{ fmt: "none", attStmt: {}, authData: ` up to the length of the bytes. */
const ATTESTATION_START = Buffer.from('a363666d74646e6f6e656761747453746d74a068617574684461746158', 'hex');

const sha256 = (data) => createHash('sha256').update(data).digest();
const authenticatorData = (flags) => Buffer.concat([sha256(hostname), Buffer.of(flags, 0, 0, 0, 0)]);
const clientData = (type, challenge) => Buffer.from(JSON.stringify({ type, challenge, origin }));

export function newPasskey() {
  const key = generateKeyPairSync('ed25519').privateKey.export({ format: 'jwk' });
  return { id: randomBytes(16).toString('base64url'), key };
}

/** What a browser posts to add the passkey. */
export function registration({ id, key }, challenge) {
  const rawId = Buffer.from(id, 'base64url');
  const modelId = Buffer.alloc(16);
  const data = Buffer.concat([
    authenticatorData(USER_VERIFIED | HAS_CREDENTIAL),
    modelId,
    Buffer.of(0, rawId.length),
    rawId,
    COSE_KEY_START,
    Buffer.from(key.x, 'base64url'),
  ]);
  return credential(id, {
    clientDataJSON: clientData('webauthn.create', challenge),
    attestationObject: Buffer.concat([ATTESTATION_START, Buffer.of(data.length), data]),
  });
}

/** What a browser posts to sign in with it. */
export function assertion({ id, key }, challenge) {
  const clientDataJSON = clientData('webauthn.get', challenge);
  const data = authenticatorData(USER_VERIFIED);
  const signature = sign(null, Buffer.concat([data, sha256(clientDataJSON)]), { key, format: 'jwk' });
  return credential(id, { clientDataJSON, authenticatorData: data, signature });
}

function credential(id, parts) {
  const encoded = Object.entries(parts).map(([name, bytes]) => [name, bytes.toString('base64url')]);
  return JSON.stringify({ id, rawId: id, type: 'public-key', response: Object.fromEntries(encoded) });
}
