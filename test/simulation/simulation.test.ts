import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dialects } from '../../shared/dialects/registry.ts';
import { appStories } from './app.ts';
import { apiFaultKinds } from './cloud/api.ts';
import { serviceFaultKinds } from './cloud/decision-service.ts';
import { faultKinds } from './faults.ts';
import { dialectNames } from './peer/specs/specs.ts';
import { dialectOf, patched, plantedBugs } from './planted.ts';
import { hunt, startRunner } from './runner.ts';
import { lifeCycles } from './summary.ts';

/** So that what only some worlds have is not left to chance. */
const fixedIn = {
  'iso87-ascii': { routed: true, chargeFees: true, everyFault: true },
  'iso87-binary': { sealed: true, gapMs: 5, instances: 1, edgeTasks: 1, everyFault: true },
  'iso87-ebcdic': { signed: true, cutoverTime: '00:00', everyFault: true },
  'iso93-ascii': { signed: true, routed: true, cutoverTime: undefined, everyFault: true },
  'iso93-binary': { cutoverTime: undefined, limits: { inFlightPerLink: 8 }, gapMs: 5 },
  smartvista: { signed: true, everyFault: true },
  euronet: { routed: true, upstream: 'mastercard-mds', everyFault: true },
  hypercom: { signed: true, sealed: true, gapMs: 5, everyFault: true },
};
const shortWorld = (dialect, seed = 1) => ({
  dialect,
  seed,
  sales: 140,
  isDigested: true,
  fixed: { fallback: undefined, app: false, ...fixedIn[dialect] },
});

const askingWorld = (dialect, fallback, seed = 1) => ({
  ...shortWorld(dialect, seed),
  fixed: { fallback, deadlineMs: 1_500, skew: 0.02, routed: false, everyFault: true },
});

const textOf = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

function importsIn(folder) {
  const files = readdirSync(new URL(folder, import.meta.url), { recursive: true }).filter((name) =>
    name.endsWith('.ts'),
  );
  return files.flatMap((file) => textOf(`${folder}/${file}`).match(/from '.*'/g) ?? []);
}

let runner;
beforeAll(() => {
  runner = startRunner();
});
afterAll(() => runner.stop());

describe('the simulated host', () => {
  const results = [];
  const total = (name) => results.reduce((sum, { counts }) => sum + (counts[name] ?? 0), 0);

  it('has a peer for every dialect', () => {
    expect(dialectNames).toEqual(dialects.map(({ name }) => name));
  });

  it.each(dialectNames)('keeps its promises in %s', async (dialect) => {
    results.push(await runner.run(shortWorld(dialect)));
    expect(results.at(-1).violations).toEqual([]);
  });

  it('met every kind of fault, played every life cycle, and gave every kind of answer', () => {
    const answers = ['approved', 'alreadyReversed', 'noFunds', 'wrongPin', 'pinLocked', 'countLimit', 'badMac', 'none'];
    const expected = [
      ...faultKinds,
      ...lifeCycles,
      ...answers.map((word) => `answer:${word}`),
      ...['log:request-shed', 'log:request-timed-out', 'exact-totals'],
    ];
    expect(expected.filter((name) => total(name) === 0)).toEqual([]);
  });

  it.each([false, true])('does exactly the same again from a seed, with sealed events %s', async (sealed) => {
    const first = results.findLast(({ settings }) => settings.sealed === sealed);
    expect(await runner.run(shortWorld(first.dialect))).toEqual(first);
    expect(results.filter(({ trace }) => trace === first.trace)).toHaveLength(1);
  });
});

describe('the simulated host with a decision service', () => {
  it.each([
    ['iso87-ascii', 'decline'],
    ['hypercom', 'approve'],
  ])('keeps its promises in %s, with the fallback %s', async (dialect, fallback) => {
    const { violations, counts } = await runner.run(askingWorld(dialect, fallback));

    expect(violations).toEqual([]);
    expect([...serviceFaultKinds, 'log:decision-fallback'].filter((name) => !counts[name])).toEqual([]);
  });

  it('is caught if it takes silence for approval', async () => {
    const caught = await hunt('silent-service-approves', [askingWorld('iso87-ascii', 'decline')], runner);

    expect(caught.violations.map(({ kind }) => kind)).toContain('decisions');
  });
});

describe("the simulated host with the issuer's app", () => {
  const appWorld = (seed) => ({
    ...shortWorld('iso87-ascii', seed),
    fixed: { app: true, fallback: undefined, sealed: false, routed: false, deadlineMs: 5_000, everyFault: true },
  });

  it('keeps its promises though calls race with traffic and die midway', async () => {
    const { violations, counts, trace } = await runner.run(appWorld(1));

    expect((await runner.run(appWorld(1))).trace).toBe(trace);
    expect(violations).toEqual([]);
    expect([...apiFaultKinds, ...appStories.map((name) => `app:${name}`)].filter((name) => !counts[name])).toEqual([]);
  });

  it("is caught if a call's result is not in its commit", async () => {
    const caught = await hunt('result-is-not-in-the-commit', [1, 2, 3].map(appWorld), runner);

    expect(caught.violations.map(({ kind }) => kind)).toContain('api');
  });
});

describe('a backtest of simulated traffic', () => {
  it.each([
    ['cards', 'iso87-ascii', 'card'],
    ['accounts', 'postbridge', 'account'],
  ])('changes nothing under the rules that the %s had, in %s', async (backtested, dialect, owner) => {
    const fixed = { backtested, skew: 0, sealed: false, routed: false, fallback: undefined, everyFault: true };
    const { violations, counts } = await runner.run({ ...shortWorld(dialect), fixed });

    expect(violations).toEqual([]);
    expect(['burst', 'count-2', 'total-150'].filter((rule) => !counts[`fired:${owner}:${rule}`])).toEqual([]);
  });
});

describe('what judges the host', () => {
  it('is a model that imports nothing but itself', () => {
    expect(importsIn('model').filter((each) => !each.startsWith("from './"))).toEqual([]);
  });

  it('is told by peers that import no dialect', () => {
    expect(importsIn('peer').filter((each) => each.includes('/dialects/'))).toEqual([]);
  });
});

// Hunting them all takes minutes: `npm run simulate -- --planted`.
describe('a planted bug', () => {
  it.each(Object.entries(plantedBugs))('%s still applies to the source', (name, [file]) => {
    const source = textOf(`../../${file}`);
    expect(patched(name, source)).not.toBe(source);
  });

  it.each([
    'reply-before-commit',
    'iso93-reads-what-is-undone-as-what-stands',
    'smartvista-stand-in-spares-its-request',
    'mds-cancellation-leaves-the-completion',
  ])('%s is caught', async (bug) => {
    const worlds = Array.from({ length: 8 }, (_, index) => shortWorld(dialectOf(bug), index + 1));
    const caught = await hunt(bug, worlds, runner);
    expect(caught.violations.map(({ kind }) => kind)).toContain('balances');
  });
});
