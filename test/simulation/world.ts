// Faster parsing, for a pause of some hundreds of milliseconds that a function could not afford.
import { createDecisionService } from './cloud/decision-service.ts';
import 'zod/compile';
import { createHash } from 'node:crypto';
import { audit } from '../../shared/books/audit.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { demoKeys } from '../../shared/hsm/key-store/demo-keys.ts';
import { toJson } from '../../shared/model/money.ts';
import { testKeys } from '../support/cardholder.ts';
import { memoryTable } from '../support/memory-table.ts';
import { transactionFaults } from '../support/transaction-faults.ts';
import { allowApp, runApp } from './app.ts';
import { checkBacktests, setShadowRules } from './backtests.ts';
import { startEdgeTasks } from './cloud/edge-tasks.ts';
import { startFunctions } from './cloud/functions.ts';
import { seededKms } from './cloud/kms.ts';
import { createQueues } from './cloud/queues.ts';
import { readingOnce } from './cloud/readings.ts';
import { createFaults } from './faults.ts';
import { seedGlobals } from './globals.ts';
import { createModel } from './model/model.ts';
import { setUpHost } from './operator.ts';
import { createAcquirer } from './peer/acquirer.ts';
import { createIssuer } from './peer/issuer.ts';
import { createMacs } from './peer/macs.ts';
import { createPortfolio } from './peer/portfolio.ts';
import { createRandom } from './random.ts';
import { createScheduler, sleep } from './scheduler.ts';
import { configOf, drawWorld } from './settings.ts';

const usualSales = 400;
const dayMs = 86_400_000;
const newYearMs = Date.UTC(2027, 0, 1);

function createWorld({ seed, dialect, sales, fixed }, trace) {
  const random = createRandom(seed, `${dialect} host`);
  const serviceRandom = createRandom(seed, `${dialect} decision service`);
  const { settings, spec } = drawWorld(random, dialect, fixed, serviceRandom);
  // Midnight and the year's end come in the middle of the traffic.
  const clock = createScheduler(newYearMs - random.between(sales >> 3, sales >> 1) * settings.gapMs);
  const [counts, violations] = [{}, []];
  const config = configOf(spec, settings);
  const appRandom = createRandom(seed, `${dialect} app`);
  allowApp(settings, config, appRandom);
  let lastTurn = Promise.resolve();
  const world = {
    random,
    appRandom,
    settings,
    spec,
    clock,
    config,
    counts,
    violations,
    injectedKeys: { pin: demoKeys.zonePin.hex, mac: testKeys.mac[1], ...spec.keys },
    storedKinds: new Set(),
    codec: readingOnce(compileLink(config.links.demo)).codec,
    table: memoryTable(),
    kms: seededKms(random),
    count(name) {
      counts[name] = (counts[name] ?? 0) + 1;
    },
    fail: (kind, text) => violations.push({ kind, text }),
    trace: trace && ((line) => trace(`${new Date(clock.nowMs()).toISOString()} ${line}`)),
    checkNoSecret(text, place) {
      if (/[46]0000077\d{8}/.test(text)) world.fail('secrets', `a card number rests in ${place}`);
    },
    inTurn(work) {
      lastTurn = lastTurn.then(work, work);
      return lastTurn;
    },
  };
  world.faults = createFaults(random, clock, world.count, {
    length: sales / usualSales,
    everyFault: settings.everyFault,
  });
  world.queues = createQueues(world);
  world.issuer = createIssuer(world);
  world.service = createDecisionService(world, serviceRandom);
  return world;
}

async function live(world, { acquirer, model, functions, edge, operator, portfolio, sales }) {
  const { clock, faults, queues, settings, count } = world;
  const isDone = () => model.sales.length >= sales;

  async function settle() {
    // Past every time-out and resend of the edge.
    await sleep(clock, 70_000);
    functions.runSchedules();
    while (!queues.isEmpty()) await sleep(clock, 1_000);
  }

  async function judge(holdsHaveLapsed) {
    const upstream = settings.routed && {
      issuerBooks: world.issuer.books(),
      issuerTotals: await world.issuer.askTotals(),
    };
    const asked = await acquirer.takeStock(operator);
    const { fallback } = settings;
    const seen = {
      decisions: fallback && { fallback, heard: world.service.heard, published: await operator.published() },
      posted: await operator.posted(),
      scripts: await operator.scripts(),
      batchDifferences: await operator.batchDifferences(),
    };
    const { violations, exactTotals } = model.judge({ ...upstream, ...asked, ...seen, holdsHaveLapsed });
    world.violations.push(...violations);
    world.counts['exact-totals'] = exactTotals;
    // Nothing but the statuses can have changed since the first look.
    const ports = { table: world.table, config: world.config, now: clock.nowMs };
    for (const fault of await transactionFaults(ports, holdsHaveLapsed ? ['status'] : undefined)) {
      world.fail('transactions', fault);
    }
  }

  const tick = () => {
    functions.runSchedules();
    if (!isDone()) clock.after(8_000, tick);
  };
  tick();
  faults.start(edge.strikes);
  const app = settings.app && runApp(world, { ...acquirer.counter, idOf: operator.idOf, portfolio, model, isDone });
  await acquirer.trade(settings.gapMs, isDone);
  if (clock.nowMs() > newYearMs) count('year-ended');
  if (settings.cutoverTime && model.days().length > 1) count('cutover-by-clock');
  await Promise.race([acquirer.finish(), sleep(clock, 15_000)]);
  faults.stop();
  world.service.stop();
  await acquirer.finish();
  await app;
  await settle();
  await acquirer.tryVelocityLimits();
  await acquirer.closeBatches();
  await judge(false);
  // A dialled link is never idle, so a week of it would take long.
  if (world.violations.length > 0 || settings.routed) return;
  await clock.skip(8 * dayMs);
  await settle();
  await judge(true);
}

/**
 * One host and its acquirer, from an empty table to the audit, with about so many `sales`. The seed and the dialect
 * decide everything. With `isDigested`, the result has a hash of the `trace`.
 */
export async function runWorld({ seed, dialect, sales = usualSales, fixed, isDigested }, onTrace) {
  const digest = isDigested && createHash('sha1');
  const world = createWorld({ seed, dialect, sales, fixed }, digest ? (line) => digest.update(line) : onTrace);
  const { clock, settings, spec, count, trace, table, fail, injectedKeys } = world;
  const portfolio = createPortfolio(6);
  const operator = await setUpHost(world, portfolio);
  if (settings.backtested) await setShadowRules(world, portfolio);
  const [functions, edge, model] = [startFunctions(world), startEdgeTasks(world), createModel(settings, spec)];
  const acquirer = createAcquirer({
    ...{ spec, clock, count, trace, portfolio, model, injectedKeys },
    dial: edge.dial,
    lines: settings.lines,
    routed: settings.routed,
    macs: settings.signed ? createMacs(world.codec, spec.mac) : undefined,
    random: createRandom(seed, `${dialect} peer`),
    timeoutMs: settings.deadlineMs + 1_000,
  });

  const restore = seedGlobals(seed);
  const work = live(world, { acquirer, model, functions, edge, operator, portfolio, sales });
  await clock
    .run(work, { withinMs: 30 * 60_000, turnsLoop: settings.sealed || settings.app })
    .catch((error) => fail('progress', error.stack));
  restore();
  if (settings.backtested) await checkBacktests(world);
  for (const difference of (await audit(table)).differences) fail('audit', `${difference.item} ${difference.figure}`);

  for await (const item of table.scan([...world.storedKinds])) world.checkNoSecret(toJson(item), `a ${item.kind} item`);

  const { counts, violations } = world;
  const transactions = model.sales.filter(({ type }) => type !== 'inquiry');
  for (const { original } of transactions) {
    const words = Object.keys(spec.codes).filter((word) => model.means(original.code, word));
    count(`answer:${original.decision ? words[0] : 'none'}`);
  }
  const result = { seed, dialect, settings, transactions: transactions.length, counts, violations };
  return digest ? { ...result, trace: digest.digest('hex') } : result;
}
