import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';

/**
 * Another site on loopback. `pages` maps a path to HTML, to `{ status, headers, body, json }`, or to a function of
 * the request that gives either; no answer drops the connection. Any other POST is accepted.
 */
export async function startWeb(pages = {}, port = 0) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const { pathname: path, searchParams: query } = new URL(incoming.url, url);
    const bytes = await buffer(incoming);
    const request = {
      method: incoming.method,
      url: incoming.url,
      path,
      query,
      headers: incoming.headers,
      bytes,
      form: Object.fromEntries(new URLSearchParams(bytes.toString())),
    };
    requests.push(request);
    const page = pages[path] ?? { status: request.method === 'POST' ? 202 : 404 };
    const answer = typeof page === 'function' ? await page(request) : page;
    if (!answer) return response.destroy();
    const {
      status = 200,
      headers,
      json,
      body = JSON.stringify(json),
    } = typeof answer === 'string' ? { body: answer } : answer;
    response
      .writeHead(status, { 'content-type': json ? 'application/json' : 'text/html', ...headers })
      .end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}/`;
  return { url, pages, requests, posts: () => requests.filter(({ method }) => method === 'POST') };
}

/** Has a site do all the work that is due, without the pause in which its queue would gather more. */
export async function settled({ services: { queue, clock } }) {
  const unfinished = async () =>
    (await queue.list()).filter(({ runAt, heldUntil }) => heldUntil || runAt <= clock());
  await expect.poll(() => queue.runDue().then(unfinished), { interval: 10 }).toEqual([]);
}
