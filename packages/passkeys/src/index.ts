// Signing in with WebAuthn.
export { Passkeys, type Passkey } from './passkeys.js';
