import type { AuthorizationRequest, ClientInfo } from '#indieauth';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Dialog, Form } from './controls.js';
import { ScopeChoices } from './scope-choices.js';

interface ConsentProps {
  request: AuthorizationRequest;
  client: ClientInfo;
  /** The request as it came, to be read again with the answer. */
  query: string;
}

export function ConsentPage({ request, client, query }: ConsentProps): VNode {
  const { settings } = useSite();
  const name = client.name || new URL(request.clientId).host;
  const isSignIn = request.scopes.length === 0;
  return (
    <Dialog title={isSignIn ? `Sign in to ${name}?` : `Allow ${name}?`}>
      <p class="app">
        {client.logo && <img src={client.logo} alt="" width={48} height={48} referrerpolicy="no-referrer" />}
        <span>
          The app at <strong>{request.clientId}</strong> will know that you are <strong>{settings.me}</strong>
        </span>
      </p>
      {!client.vouchesForRedirect && (
        <p class="notice error">
          Warning: your answer goes to <strong>{request.redirectUri}</strong>, which the app does not list as
          its own. Go on only if you expect that.
        </p>
      )}
      {!request.challenge && (
        <p class="notice">
          Warning: this app does not use PKCE, which protects the sign-in on its way back. Go on only if you
          have just started it yourself.
        </p>
      )}
      <Form action="/auth/consent">
        <input type="hidden" name="request" value={query} />
        <input type="hidden" name="app" value={name} />
        {!isSignIn && <ScopeChoices scopes={request.scopes} ticked={request.scopes} />}
        <div class="actions">
          <button type="submit" class="primary">
            {isSignIn ? 'Sign in' : 'Allow'}
          </button>
          <button type="submit" name="deny">
            Deny
          </button>
        </div>
      </Form>
      <p class="hint">You will return to {request.redirectUri}</p>
    </Dialog>
  );
}
