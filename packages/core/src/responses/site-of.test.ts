import { expect, test } from 'vitest';
import { siteOf } from './site-of.js';

test.each([
  ['a.b.example.com:8443', 'example.com'],
  ['blog.example.co.uk', 'example.co.uk'],
  ['www.abc.de', 'abc.de'],
  ['192.0.2.1:81', '192.0.2.1'],
  ['[2001:db8::7]:81', '2001:db8::/64'],
  ['localhost:3001', 'localhost:3001'],
])('counts mentions from %s as from %s', (host, site) => {
  expect(siteOf(host)).toBe(site);
});
