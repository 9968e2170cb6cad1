import { cardRef } from '../../../shared/cards/card-items.ts';
import { openPanVault } from '../../../shared/cards/pan-vault.ts';
import { parseConfig } from '../../../shared/config/read-config.ts';
import { accountRef } from '../../../shared/ledger/accounts.ts';
import { audit } from '../../../shared/ledger/audit.ts';
import { toJson } from '../../../shared/model/money.ts';
import { importCards } from '../../../shared/operations/cards/import-cards.ts';
import { readItem } from '../../../shared/platform/table/item-kind.ts';
import { memoryTable } from '../../support/memory-table.ts';
import { transactionFaults } from '../../support/transaction-faults.ts';
import { startFunctions } from '../cloud/functions.ts';
import { seededKms } from '../cloud/kms.ts';
import { createQueues } from '../cloud/queues.ts';
import { createFaults } from '../faults.ts';
import { createRandom } from '../random.ts';
import { createScheduler, sleep } from '../scheduler.ts';
import { createNetwork } from './network.ts';
import { createStories, unknownPan } from './stories.ts';

const pans = ['4000007700000011', '4000007700000022', '4000007700000033'];
const openingMinor = 10_000_000;

function createWorld(seed) {
  const random = createRandom(seed, 'clearing');
  const clock = createScheduler(Date.UTC(2026, 11, 31, 23, 59, 55));
  const link = { dialect: 'iso87-ascii', listen: { port: 0 }, totalsShards: random.pick([1, 9]), cutoverTime: '00:00' };
  const [counts, violations] = [{}, []];
  let lastTurn = Promise.resolve();
  const world = {
    ...{ random, clock, counts, violations, storedKinds: new Set(), table: memoryTable(), kms: seededKms(random) },
    config: parseConfig({ demo: true, links: { demo: link }, products: { debit: {} } }, 'the simulation'),
    settings: {
      deadlineMs: 5_000,
      visibilityMs: random.pick([3_000, 30_000]),
      skew: 0.02,
      instances: 3,
      fused: random.chance(0.3),
    },
    service: { portFor() {} },
    count(name) {
      counts[name] = (counts[name] ?? 0) + 1;
    },
    fail: (kind, text) => violations.push({ kind, text }),
    inTurn(work) {
      lastTurn = lastTurn.then(work, work);
      return lastTurn;
    },
  };
  const faults = createFaults(random, clock, world.count, { length: 1, everyFault: seed === 1 });
  return Object.assign(world, { faults, queues: createQueues({ ...world, faults }) });
}

async function judge({ table, config, clock, storedKinds, fail, count }, vault, owed) {
  const itemsOf = (...kinds) => Array.fromAsync(table.scan(kinds));
  for (const pan of pans) {
    const { accountId } = await readItem(table, cardRef(vault.cardId(pan)));
    const { ledgerMinor, availableMinor } = await readItem(table, accountRef(accountId));
    const expected = BigInt(openingMinor - owed.get(pan));
    if (ledgerMinor !== expected || availableMinor !== expected) {
      fail('balances', `${accountId} has ${ledgerMinor} and ${availableMinor}, not ${expected}`);
    }
  }
  const open = (await itemsOf('suspense-item')).filter(({ resolution }) => !resolution);
  const inSuspense = open.reduce((sum, { amount }) => sum + Number(amount.minor), 0);
  if (inSuspense !== owed.get(unknownPan)) fail('suspense', `it holds ${inSuspense}, not ${owed.get(unknownPan)}`);
  for (const { outcome } of await itemsOf('clearing-record')) count(`outcome:${outcome}`);
  for (const { id, status } of await itemsOf('clearing-file'))
    if (status !== 'done') fail('progress', `${id} is ${status}`);
  for (const { changes, decision } of await itemsOf('transaction')) {
    const first = changes.find(({ kind }) => kind === 'presentment');
    const [presented] =
      first && decision ? await table.get([{ pk: `transaction#${first.id}`, sk: 'transaction' }]) : [];
    if (presented?.decision.atMs < decision?.atMs) count('file-early');
  }
  for (const { item, figure } of (await audit(table)).differences) fail('audit', `${item} ${figure}`);
  for (const fault of await transactionFaults({ table, config, now: clock.nowMs })) fail('transactions', fault);
  if (/40000077\d{8}/.test(toJson(await itemsOf(...storedKinds)))) fail('secrets', 'a card number rests in the table');
}

/** The production functions on the simulated cloud, with a network whose files come early, late and twice. */
export async function runClearingWorld(seed, sales) {
  const world = createWorld(seed);
  const { table, clock, random, faults, queues, counts, violations } = world;
  const vault = await openPanVault(table, world.kms);
  const rows = pans.map((pan) => ({
    pan,
    expiry: '4912',
    currency: '840',
    product: 'debit',
    balanceMinor: BigInt(openingMinor),
  }));
  await importCards(rows, { table, vault, nowMs: clock.nowMs() });
  startFunctions(world);
  const network = createNetwork(world, vault);
  const { tell, owed } = createStories(world, network, pans);

  async function live() {
    faults.start({});
    await Promise.all(Array.from({ length: sales }, () => sleep(clock, random.between(0, 100 * sales)).then(tell)));
    await network.finish();
    faults.stop();
    // The schedule takes up a file whose messages were lost.
    for (const _ of [1, 2]) {
      await sleep(clock, 60_000);
      queues.put('clearing', { type: 'tick', job: 'clearing' });
      while (!queues.isEmpty()) await sleep(clock, 1_000);
    }
  }
  await clock.run(live(), { withinMs: 30 * 60_000 }).catch(({ stack }) => world.fail('progress', stack));
  await judge(world, vault, owed);
  return { violations, counts };
}
