import type { SiteSecret } from '#core/access';
import { MINUTE, type Clock } from '#core/clock';
import { isSameSecret, newSecret, sha256 } from '#core/crypto';
import { StarPunkError } from '#core/errors';
import type { RecordStore } from '#core/records';
import type { SiteUrls } from '#core/site-urls';
import type { AuthenticationResponseJSON, RegistrationResponseJSON } from '@simplewebauthn/server';

export interface Passkey {
  id: string;
  name: string;
  /** COSE, in base64url. */
  publicKey: string;
  counter: number;
  createdAt: number;
  /** When the last challenge that it answered was made. */
  usedAt?: number;
}

const CHALLENGE_LIFETIME = 5 * MINUTE;

/**
 * Registers and verifies the owner's passkeys (WebAuthn). A challenge is signed rather than stored, so that anyone
 * may ask for one without limit. It carries its time, and a passkey only answers ever later ones, which makes each
 * good once.
 */
export class Passkeys {
  readonly #rpID: string;

  constructor(
    private readonly store: RecordStore<Passkey>,
    private readonly secret: SiteSecret,
    private readonly urls: SiteUrls,
    private readonly clock: Clock,
  ) {
    this.#rpID = new URL(urls.home).hostname;
  }

  async list(): Promise<Passkey[]> {
    return (await this.store.list()).map(([, passkey]) => passkey).sort((a, b) => a.createdAt - b.createdAt);
  }

  async remove(id: string): Promise<void> {
    await this.store.delete(sha256(id));
  }

  async registrationOptions(siteName: string, me: string): Promise<object> {
    const { generateRegistrationOptions } = await import('@simplewebauthn/server');
    return generateRegistrationOptions({
      rpName: siteName,
      rpID: this.#rpID,
      userName: me,
      challenge: await this.#newChallenge(),
      excludeCredentials: (await this.list()).map(({ id }) => ({ id })),
      authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      supportedAlgorithmIDs: [-8, -7, -257],
    });
  }

  register(name: string, json: string): Promise<void> {
    return asRefusal(async () => {
      const { verifyRegistrationResponse } = await import('@simplewebauthn/server');
      const response = JSON.parse(json) as RegistrationResponseJSON;
      const { registrationInfo } = await verifyRegistrationResponse({ response, ...this.#expectations() });
      if (!registrationInfo) throw new Error('not verified');
      const { id, counter, publicKey } = registrationInfo.credential;
      const encoded = Buffer.from(publicKey).toString('base64url');
      await this.store.put(sha256(id), { id, name, publicKey: encoded, counter, createdAt: this.clock() });
    });
  }

  async signInOptions(): Promise<object> {
    const { generateAuthenticationOptions } = await import('@simplewebauthn/server');
    const challenge = await this.#newChallenge();
    return generateAuthenticationOptions({ rpID: this.#rpID, challenge, userVerification: 'required' });
  }

  /** Rejects unless one of the owner's passkeys answered a fresh challenge. */
  verify(json: string): Promise<void> {
    return asRefusal(async () => {
      const { verifyAuthenticationResponse } = await import('@simplewebauthn/server');
      const response = JSON.parse(json) as AuthenticationResponseJSON;
      const passkey = await this.store.get(sha256(response.id));
      if (!passkey) throw new Error('unknown passkey');
      let usedAt = 0;
      const { verified, authenticationInfo } = await verifyAuthenticationResponse({
        response,
        credential: { ...passkey, publicKey: Buffer.from(passkey.publicKey, 'base64url') },
        ...this.#expectations((time) => {
          usedAt = time;
        }),
      });
      await this.store.update(sha256(passkey.id), (current) => {
        if (!verified || !current || usedAt <= (current.usedAt ?? 0)) {
          throw new Error('not verified, or replayed');
        }
        return { ...current, usedAt, counter: authenticationInfo.newCounter };
      });
    });
  }

  async #newChallenge(): Promise<string> {
    const text = `${this.clock()}.${newSecret()}`;
    return `${text}.${await this.secret.sign('passkey', text)}`;
  }

  #expectations(onTime?: (time: number) => void): Expectations {
    return {
      expectedOrigin: this.urls.origin,
      expectedRPID: this.#rpID,
      expectedChallenge: async (challenge) => {
        const [time, nonce, signature = ''] = Buffer.from(challenge, 'base64url').toString().split('.');
        onTime?.(Number(time));
        const isOurs = isSameSecret(signature, await this.secret.sign('passkey', `${time}.${nonce}`));
        return isOurs && this.clock() - Number(time) < CHALLENGE_LIFETIME;
      },
    };
  }
}

interface Expectations {
  expectedOrigin: string;
  expectedRPID: string;
  expectedChallenge: (challenge: string) => Promise<boolean>;
}

/** Runs a check, and turns any error of the WebAuthn library into a refusal. */
async function asRefusal(check: () => Promise<void>): Promise<void> {
  try {
    await check();
  } catch (cause) {
    if (cause instanceof StarPunkError) throw cause;
    throw new StarPunkError('forbidden', 'That passkey was not accepted.', { cause });
  }
}
