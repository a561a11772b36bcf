import { OneTimeSecrets, type StoredSecret } from '#core/access';
import { systemClock } from '#core/clock';
import type { HttpClient } from '#core/http-client';
import { MemoryRecordStore, type RecordStore } from '#core/records';
import { PROVIDER_TIMEOUT_MS, ProviderConnection } from './provider-connection.js';
import { SIGN_IN_LIFETIME_MS, SignInFlow, type PendingSignIn } from './sign-in-flow.js';

export interface SignInClientOptions {
  /** The URL of the one person who may sign in. Their provider is discovered from it. */
  me: string;
  /** The URL of your app. */
  clientId: string;
  /** Where the provider sends the browser back to. */
  redirectUri: string;
  /** Holds the sign-ins that are under way. In memory by default, which suits one process. */
  store?: RecordStore<unknown>;
  http?: HttpClient;
}

/** Signs a person in to any app, at their own IndieAuth provider. */
export class SignInClient {
  readonly #connection: ProviderConnection;
  readonly #flow: SignInFlow;

  constructor({ me, clientId, redirectUri, store = new MemoryRecordStore(), http }: SignInClientOptions) {
    this.#connection = new ProviderConnection(me, http);
    const pending = store as RecordStore<StoredSecret<PendingSignIn>>;
    this.#flow = new SignInFlow({
      me,
      clientId,
      redirectUri,
      discovery: this.#connection.discovery,
      states: new OneTimeSecrets(pending, systemClock, SIGN_IN_LIFETIME_MS),
      http: this.#connection.http,
      timeoutMs: PROVIDER_TIMEOUT_MS,
      allowPlainHttp: this.#connection.isLocal,
    });
  }

  /** Send the browser to `url`, and keep `verifier` in a cookie until it comes back. */
  start(): Promise<{ url: string; verifier: string }> {
    return this.#flow.start();
  }

  /** Takes the query of the request to `redirectUri`. Rejects with a `StarPunkError` unless it is the right person. */
  finish(callback: URLSearchParams, verifier: string | undefined): Promise<void> {
    return this.#flow.finish(callback, verifier);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }
}
