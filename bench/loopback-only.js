// Once this is imported, the process can look up and reach nothing but loopback. A site contacts the hosts that its
// posts link to, and those in tests and benchmarks are not ours.
import dns from 'node:dns';
import { syncBuiltinESMExports } from 'node:module';
import { isIP, Socket } from 'node:net';

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/;

function refusal(host) {
  return Object.assign(new Error(`${host} is not known in tests`), { code: 'ENOTFOUND' });
}

/** Looking up an IP address asks nobody. */
const mayLookUp = (host) => LOOPBACK.test(host) || isIP(host);

const { lookup } = dns;
dns.lookup = (host, ...rest) => {
  if (mayLookUp(host)) lookup(host, ...rest);
  else process.nextTick(rest.at(-1), refusal(host));
};

const { lookup: lookUpWithPromise } = dns.promises;
dns.promises.lookup = async (host, options) => {
  if (!mayLookUp(host)) throw refusal(host);
  return lookUpWithPromise(host, options);
};

syncBuiltinESMExports();

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  const host = first?.host ?? second;
  if (typeof host === 'string' && isIP(host) && !LOOPBACK.test(host)) {
    process.nextTick(() => this.destroy(refusal(host)));
    this.connecting = true;
    return this;
  }
  if (first?.lookup) first.lookup = guarded(first.lookup);
  return connect.apply(this, args);
};

/** A caller may bring a lookup of its own, which answers with one address or a list. */
function guarded(ownLookup) {
  return (host, options, done) =>
    ownLookup(host, options, (error, found, family) => {
      const addresses = error ? [] : [found].flat().map((entry) => entry.address ?? entry);
      const stranger = addresses.find((address) => !LOOPBACK.test(address));
      process.nextTick(done, stranger ? refusal(stranger) : error, found, family);
    });
}

/** The environment for a Node process that is to be held to the same. */
export function loopbackOnly(env = {}) {
  return { ...env, NODE_OPTIONS: `--import=${import.meta.url} ${env.NODE_OPTIONS ?? ''}` };
}
