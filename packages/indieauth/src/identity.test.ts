import { expect, it } from 'vitest';
import { isSameIdentity } from './identity.js';

it.each([
  ['https://example.com', 'https://EXAMPLE.com/', true],
  ['https://example.com/me/', 'https://example.com:443/me', true],
  ['https://example.com/me', 'https://example.com/me//', false],
  ['https://example.com/me', 'https://example.com/Me', false],
  ['https://example.com/', 'http://example.com/', false],
  ['https://example.com/', 'https://example.com:8443/', false],
  ['https://example.com/', 'https://example.com.example.org/', false],
  ['https://example.com/', 'https://other@example.com/', false],
  ['https://example.com/', 'https://example.com/#other', false],
  ['https://example.com/?user=1', 'https://example.com/?user=2', false],
  ['example.com', 'example.com', false],
])('takes %s and %s for one person: %s', (a, b, same) => {
  expect([isSameIdentity(a, b), isSameIdentity(b, a)]).toEqual([same, same]);
});
