/** A browser without a screen: it keeps cookies and says where its forms come from. */
export function visitorOf(site) {
  const jar = new Map();
  async function send(path, init = {}) {
    const Cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const response = await site.get(path, { ...init, headers: { Cookie, ...init.headers } });
    for (const line of response.headers.getSetCookie()) jar.set(...line.split(';')[0].split('='));
    return response;
  }
  const submit = (path, fields = {}, headers = { Origin: new URL(site.url).origin }) =>
    send(path, {
      method: 'POST',
      headers,
      body: fields instanceof FormData ? fields : new URLSearchParams(fields),
    });
  return {
    send,
    submit,
    text: async (path) => (await send(path)).text(),
    isIn: async () => (await send('admin')).ok,
  };
}

export async function ownerOf(site) {
  const owner = visitorOf(site);
  await owner.submit('auth/link', new URL(await site.services.loginLinks.create()).searchParams);
  return owner;
}
