import { expect, test } from 'vitest';
import { RateLimit } from './rate-limit.js';

function countBoth(first, second) {
  const limit = new RateLimit(1, 'tries', () => 0);
  limit.count(first);
  limit.count(second);
}

test.each([
  ['2001:db8:1:2::1', '2001:DB8:1:2:ffff:0:0:9'],
  ['2001:db8::1', '2001:0db8:0000:0000:1::'],
  ['[2001:db8::1]:4000', '2001:db8::2'],
  ['fe80::1%eth0', 'fe80::2%br-1'],
  ['::ffff:192.0.2.1', '192.0.2.1'],
  ['::ffff:c000:201', '192.0.2.1:4000'],
  ['unknown', 'unknown'],
])('throttles %s and %s together', (first, second) => {
  expect(() => countBoth(first, second)).toThrow('More than 1 tries');
});

test.each([
  ['2001:db8:1:2::1', '2001:db8:1:3::1'],
  ['::ffff:192.0.2.1', '::ffff:192.0.2.2'],
  ['192.0.2.1', '192.0.2.2'],
])('throttles %s and %s apart', (first, second) => {
  expect(() => countBoth(first, second)).not.toThrow();
});
