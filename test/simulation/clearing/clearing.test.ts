import { expect, it } from 'vitest';
import { runClearingWorld } from './clearing-world.ts';

/** Set it higher for a longer search. */
const worlds = Number(process.env.AUTHLINE_CLEARING_WORLDS ?? 2);
const seeds = Array.from({ length: worlds }, (_, index) => index + 1);
const met = new Set();

it.each(seeds)('charges each account exactly what was presented, in world %i', async (seed) => {
  const { violations, counts } = await runClearingWorld(seed, 60);
  for (const name of Object.keys(counts)) met.add(name);

  expect(violations).toEqual([]);
});

it('met files that came early, late, twice and beside reversals, and functions that died', () => {
  const outcomes = ['matched', 'already-posted', 'late', 'force-posted', 'reversed', 'suspense'];
  const expected = [
    ...['file-early', 'file-late', 'file-twice', 'reversal-beside-file', 'presentment-reversed', 'multi-clearing'],
    ...['function-crashed', 'write-landed-but-failed', 'message-duplicated', 'transaction-conflict'],
    ...outcomes.map((outcome) => `outcome:${outcome}`),
  ];
  expect(expected.filter((name) => !met.has(name))).toEqual([]);
});
