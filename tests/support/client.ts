import { mf2 } from 'microformats-parser';
import { expect } from 'vitest';

/** What a Micropub app and a reader do. Pass `null` as the token to send none. */
export function clientOf(address, defaultToken) {
  const get = (path, init) => fetch(new URL(path, address), { redirect: 'manual', ...init });
  const authorised = (token) => (token ? { Authorization: `Bearer ${token}` } : {});

  /** A string is sent as a form, FormData as multipart, a Blob as it is, and anything else as JSON. */
  function post(body, token = defaultToken, path = 'micropub') {
    const headers = authorised(token);
    if (body instanceof FormData || body instanceof Blob) return get(path, { method: 'POST', headers, body });
    const isForm = typeof body === 'string';
    headers['Content-Type'] = isForm ? 'application/x-www-form-urlencoded' : 'application/json';
    return get(path, { method: 'POST', headers, body: isForm ? body : JSON.stringify(body) });
  }

  /** Takes a form, or the properties of an entry. Resolves with the new URL. */
  async function create(body, token) {
    const isProperties = typeof body === 'object' && !(body instanceof FormData);
    const response = await post(isProperties ? { type: ['h-entry'], properties: body } : body, token);
    expect(response.status, await response.text()).toBe(201);
    return response.headers.get('Location');
  }

  async function update(url, changes) {
    const response = await post({ action: 'update', url, ...changes });
    expect(response.ok, await response.text()).toBe(true);
  }

  const query = (search, token = defaultToken) => get(`micropub?${search}`, { headers: authorised(token) });
  const answer = async (search, token) => (await query(search, token)).json();
  const source = async (url) => (await answer(`q=source&url=${encodeURIComponent(url)}`)).properties;
  const text = async (path) => (await get(path)).text();
  const status = async (path) => (await get(path)).status;
  const microformats = async (path) => mf2(await text(path), { baseUrl: new URL(path, address).href });
  return { get, text, status, microformats, post, create, update, query, answer, source };
}

export async function expectRefusal(pending, status, error, description = /./) {
  const response = await pending;
  expect({ status: response.status, ...(await response.json()) }).toEqual({
    status,
    error,
    error_description: expect.stringMatching(description),
  });
  expect(response.headers.has('Location')).toBe(false);
}
