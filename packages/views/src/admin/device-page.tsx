import { LOGIN_LINK_MINUTES } from '#core/access';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { AdminLayout, Notice } from './controls.js';

const ONLY_HERE =
  'This site is set up for one machine only, so no other device can reach it. Set SITE_URL to its public address first.';

/** `qrCode` is the link as an SVG picture. */
export function DevicePage({ link, qrCode }: { link: string; qrCode: string }): VNode {
  return (
    <AdminLayout title="Sign in another device">
      <h1>Sign in another device</h1>
      {useSite().settings.isLocalTrial && <Notice text={ONLY_HERE} />}
      <p>Point its camera at this code, or open the address below on it.</p>
      <img
        class="qr-code"
        src={`data:image/svg+xml;base64,${btoa(qrCode)}`}
        alt="A QR code of the address"
        width={280}
        height={280}
      />
      <code class="secret">{link}</code>
      <p class="hint">
        It works once, for {LOGIN_LINK_MINUTES} minutes. Whoever uses it is signed in as you.
      </p>
    </AdminLayout>
  );
}
