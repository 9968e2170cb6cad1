import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import { createRandom } from './random.ts';

/** Takes chance and the real clock away from the product where no port does. Returns what puts them back. */
export function seedGlobals(seed) {
  const real = [Math.random, crypto.randomBytes, crypto.randomInt, AbortSignal.timeout];
  function set(values) {
    [Math.random, crypto.randomBytes, crypto.randomInt, AbortSignal.timeout] = values;
    syncBuiltinESMExports();
  }
  // The product's jitter, and the keys that it makes for terminals.
  const { next, bytes } = createRandom(seed, 'jitter');
  // The id of an API key, which is logged.
  const { between } = createRandom(seed, 'ids');
  const randomInt = (first, end) => (end === undefined ? between(0, first - 1) : between(first, end - 1));
  // The handler's time-out would run on the real clock, and keep this world in memory. A crash stands in for it.
  set([next, bytes, randomInt, () => new AbortController().signal]);
  return () => set(real);
}
