// Ways to spare a test the waits that no injected clock reaches.
import { Socket } from 'node:net';
import { vi } from 'vitest';

/** Until the test ends, sockets lose patience with a silent peer thirty times as soon. */
export function hurrySockets() {
  const { setTimeout } = Socket.prototype;
  vi.spyOn(Socket.prototype, 'setTimeout').mockImplementation(function (ms, ...rest) {
    return setTimeout.call(this, ms / 30, ...rest);
  });
}

/** Moves the machine's clock on until the test ends, so that files seem to have been left alone that long. */
export function letTimePass(ms) {
  const now = Date.now.getMockImplementation?.() ?? Date.now;
  vi.spyOn(Date, 'now').mockImplementation(() => now() + ms);
}
