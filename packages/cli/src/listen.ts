import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { hasCode, messageOf } from '#core/errors';

/** How long a request may take. Node's five minutes are too few for a video from a phone. */
const UPLOAD_TIME_MS = 30 * 60_000;
/**
 * How long an idle connection stays open. If it ended before a proxy's own limit, the proxy might just be sending on
 * it, and answer 502. Those limits are one minute in nginx, two in Caddy, and ten in Google's load balancer.
 */
const KEEP_ALIVE_MS = 620_000;
const GRACE_MS = 20_000;

/** Serves until SIGINT or SIGTERM, and resolves when the requests in flight have been answered. */
export async function serveUntilStopped(
  handler: RequestListener,
  { host, port }: { host: string; port: number },
  onListening: () => void | Promise<void>,
): Promise<void> {
  const server = createServer({ requestTimeout: UPLOAD_TIME_MS, keepAliveTimeout: KEEP_ALIVE_MS }, handler);
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  await once(server.listen(port, host), 'listening').catch((cause: unknown) => {
    const reason = hasCode(cause, 'EADDRINUSE') ? 'the port is in use' : messageOf(cause);
    throw new Error(`Cannot listen on ${host}:${port}: ${reason}. Check HOST and PORT.`, { cause });
  });
  try {
    await onListening();
    await stopped;
  } finally {
    // Connections that were busy become idle later, and keep-alive would hold them open.
    const sweep = setInterval(() => server.closeIdleConnections(), 50);
    const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
    server.prependListener('request', (_, response) => response.setHeader('Connection', 'close'));
    await once(server.close(), 'close');
    clearInterval(sweep);
    clearTimeout(deadline);
  }
}
