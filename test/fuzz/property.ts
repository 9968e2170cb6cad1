import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectNone } from '../support/watch.ts';

/** From `npm run fuzz`. Without it, each property makes a few runs from a fixed seed. */
const plan = JSON.parse(process.env.AUTHLINE_FUZZ ?? '{}');
const { seed = 8583 } = plan;

/** Hundreds of times what any case needs, and in CPU time, so that a busy machine does not reach it. */
const hangMicroseconds = 5_000_000;

export const isLongRun = plan.seed !== undefined;

let propertiesInFile = 0;

/** The dialects have most of the properties, and four other files share the rest of the time. */
const fileMs = () => plan.totalMs * (expect.getState().testPath.endsWith('dialects.fuzz.test.ts') ? 0.6 : 0.1);

/**
 * A seeded property, as a test. `arbitrary` may be an async function that makes one. A property whose cases share a host
 * is not `shrunk`, since each case changes what the next would meet.
 */
export function property(title, { runs, shrunk = true }, arbitrary, check) {
  propertiesInFile += 1;
  test(title, { timeout: isLongRun ? 0 : undefined }, async () => {
    const cases = typeof arbitrary === 'function' ? await arbitrary() : arbitrary;
    let [made, failedAt] = [0, undefined];
    async function run(value) {
      const before = process.cpuUsage();
      made += 1;
      try {
        await check(value);
        expect(process.cpuUsage(before).user, 'CPU time of one case').toBeLessThan(hangMicroseconds);
      } catch (error) {
        failedAt ??= made;
        throw error;
      }
    }
    const isTimed = plan.totalMs && !plan.runs;
    const numRuns = plan.runs ?? (isTimed ? Number.MAX_SAFE_INTEGER : runs);
    const plugins = isTimed ? [fc.interruptAfterTimeLimit(Math.max(fileMs() / propertiesInFile, 500))] : [];
    try {
      await fc.assert(fc.property(cases, run), { seed, numRuns, plugins, endOnFailure: !shrunk });
    } catch (error) {
      const replay = `npm run fuzz -- --seed ${seed} --runs ${failedAt ?? made} --only "${title}"`;
      throw new Error(`${error.message.slice(0, 2_000)}\nReplay: ${replay}`, { cause: error.cause });
    }
  });
}

/** The result, or undefined if `work` threw an error of one of these classes. Such an error must quote no `secrets`. */
export async function unlessRefused(classes, secrets, work) {
  try {
    return await work();
  } catch (error) {
    if (!classes.includes(error.constructor)) throw error;
    expectNone(secrets, `${error.message} ${error.cause ?? ''}`, 'an error');
    return undefined;
  }
}
