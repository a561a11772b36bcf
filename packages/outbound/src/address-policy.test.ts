import { expect, it } from 'vitest';
import { mayConnect, networkOf } from './address-policy.js';

const NETWORKS = {
  public: '93.184.216.34 172.32.0.1 2606:2800:220:1::1 ::ffff:93.184.216.34 64:ff9b::5db8:d822',
  loopback: '127.0.0.1 127.9.9.9 ::1 ::ffff:127.0.0.1 ::ffff:7f00:1',
  private: `10.0.0.1 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 0.0.0.0 224.0.0.1 255.255.255.255 198.18.0.1
    :: fe80::1 fe80::1%eth0 fd00::1 fec0::1 ff02::1 ::ffff:10.0.0.1 ::ffff:a9fe:101 ::7f00:1 64:ff9b::a00:1
    64:ff9b::7f00:1 64:ff9b:1::1 2002:a00:1:: 2001::1`,
};

it.each(Object.entries(NETWORKS))('knows the %s addresses', (network, addresses) => {
  for (const address of addresses.split(/\s+/)) expect(networkOf(address), address).toBe(network);
});

it.each([
  ['stranger', true, false, [true, false, false]],
  ['stranger', false, false, [true, false, false]],
  ['stranger', true, true, [true, true, false]],
  ['stranger', false, true, [true, true, false]],
  ['owner', true, false, [true, true, true]],
  ['owner', true, true, [true, true, true]],
  ['owner', false, false, [false, false, false]],
  ['owner', false, true, [false, true, false]],
])('bounds a URL of the %s (HTTPS: %s, local trial: %s)', (chosenBy, secure, localTrial, expected) => {
  const addresses = ['93.184.216.34', '127.0.0.1', '10.0.0.1'];
  expect(addresses.map((address) => mayConnect({ chosenBy, secure, localTrial }, address))).toEqual(expected);
});
