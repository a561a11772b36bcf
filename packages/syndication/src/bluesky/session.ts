import { invalid, quote } from '#core/errors';
import type { HttpClient, HttpResponse } from '#core/http-client';
import { checkAvailable } from '#core/queue';
import { answerOf, JsonApi, type Call } from '../json-api.js';

export interface BlueskyAccount {
  /** The server to sign in at. With Bluesky's own, the server that really holds the account is looked up. */
  server: string;
  handle: string;
  password: string;
}

interface DidDocument {
  service?: { id: string; serviceEndpoint: string }[];
}

interface Tokens {
  did: string;
  accessJwt: string;
  refreshJwt: string;
  didDoc?: DidDocument;
}

type SignedIn = Tokens & { signInServer: string };

const BLUESKY_HOST = 'bsky.social';
const PLC_DIRECTORY = 'https://plc.directory/';

/** Calls an account's server. It signs in once and then renews its tokens, since servers allow few sign-ins a day. */
export class Session {
  #current?: Promise<SignedIn>;

  constructor(
    private readonly http: HttpClient,
    private readonly account: BlueskyAccount,
  ) {}

  async did(): Promise<string> {
    return (await this.#signedIn()).did;
  }

  /** `method` is the name of an XRPC method, such as `com.atproto.repo.getRecord`. */
  async send(method: string, call?: Call): Promise<HttpResponse> {
    const sendAs = ({ didDoc, signInServer, accessJwt }: SignedIn): Promise<HttpResponse> =>
      new JsonApi(this.http, serverIn(didDoc) ?? signInServer, accessJwt).send(`/xrpc/${method}`, call);
    const used = this.#signedIn();
    const answer = await sendAs(await used);
    if (answer.status !== 401 && !['ExpiredToken', 'InvalidToken'].includes(errorOf(answer))) return answer;
    // Another call may have renewed it meanwhile.
    const renewed =
      this.#current === used ? this.#keep(used.then((old) => this.#renew(old))) : this.#signedIn();
    return sendAs(await renewed);
  }

  async call<Answer>(method: string, call?: Call): Promise<Answer> {
    return answerOf<Answer>(await this.send(method, call));
  }

  /** The DID behind a handle, if there is such a handle. */
  async resolve(handle: string): Promise<string | undefined> {
    const answer = await this.send('com.atproto.identity.resolveHandle', { query: { handle } });
    return answer.status === 200 ? answerOf<{ did: string }>(answer).did : undefined;
  }

  #signedIn(): Promise<SignedIn> {
    return this.#current ?? this.#keep(this.#signIn());
  }

  /** A failure is not kept, so that the next call tries anew. */
  #keep(signingIn: Promise<SignedIn>): Promise<SignedIn> {
    this.#current = signingIn;
    signingIn.catch(() => {
      this.#current = undefined;
    });
    return signingIn;
  }

  async #signIn(): Promise<SignedIn> {
    const { handle: identifier, password } = this.account;
    const signInServer = await this.#findServer();
    const tokens = await new JsonApi(this.http, signInServer).call<Tokens>(
      '/xrpc/com.atproto.server.createSession',
      {
        json: { identifier, password },
      },
    );
    return { ...tokens, signInServer };
  }

  async #renew(old: SignedIn): Promise<SignedIn> {
    const api = new JsonApi(this.http, old.signInServer, old.refreshJwt);
    const answer = checkAvailable(
      await api.send('/xrpc/com.atproto.server.refreshSession', { method: 'POST' }),
    );
    return answer.status === 200 ? { ...old, ...answerOf<Tokens>(answer) } : this.#signIn();
  }

  /** A handle leads to a DID, whose document names the server: https://atproto.com/specs/did */
  async #findServer(): Promise<string> {
    const { server, handle } = this.account;
    const isEmailAddress = handle.includes('@');
    if (new URL(server).host !== BLUESKY_HOST || isEmailAddress) return server;
    const { did } = await new JsonApi(this.http, server).call<{ did: string }>(
      '/xrpc/com.atproto.identity.resolveHandle',
      { query: { handle } },
    );
    const webHost = /^did:web:(.+)/.exec(did)?.[1];
    const document = webHost
      ? await new JsonApi(this.http, `https://${decodeURIComponent(webHost)}/`).call<DidDocument>(
          '/.well-known/did.json',
        )
      : await new JsonApi(this.http, PLC_DIRECTORY).call<DidDocument>(`/${did}`);
    const found = serverIn(document);
    if (!found) throw invalid(`The Bluesky account ${quote(handle)} names no server. Set BLUESKY_URL.`);
    return found;
  }
}

/** The name that the protocol gives an error, such as `RecordNotFound`. */
export function errorOf({ status, body }: HttpResponse): string {
  if (status !== 400) return '';
  return /"error"\s*:\s*"(\w+)"/.exec(new TextDecoder().decode(body))?.[1] ?? '';
}

function serverIn(document?: DidDocument): string | undefined {
  return document?.service?.find(({ id }) => id.endsWith('#atproto_pds'))?.serviceEndpoint;
}
