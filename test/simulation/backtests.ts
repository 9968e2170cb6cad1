import { openPanVault } from '../../shared/cards/pan-vault.ts';
import { finishBacktest, startBacktest } from '../../shared/operations/backtests/backtests.ts';
import { setRules } from '../../shared/operations/rules/rules.ts';

// The rules run in shadow, so the peer's model need not know them, and each decision still records which fired.

const shadowed = (rules) => ({ rules: rules.map((rule) => ({ ...rule, shadow: true })) });

/** Where clocks disagree, so do functions on what lies at the very edge of a window. */
const velocity = (scale, { skew }) => [
  ...[1, 2, 4, 8].map((most) => ({ id: `count-${most}`, maxCount: most * scale, window: '30d' })),
  ...[50, 150, 400].map((most) => ({ id: `total-${most}`, maxTotal: `${most * scale}`, window: '30d' })),
  { id: 'burst', maxCount: scale, window: skew === 0 ? '2s' : '30d' },
  { id: 'daily', maxTotal: `${100 * scale}`, window: skew === 0 ? 'day' : '30d' },
];
const conditions = [
  { id: 'large', maxAmount: '40' },
  { id: 'pin', when: { pin: true } },
  { id: 'unverified', when: { verified: false, entryModes: ['chip', 'stripe'] } },
];

function performer({ table, kms, config, clock }) {
  const idle = async () => {};
  const ports = {
    table,
    config,
    now: clock.nowMs,
    vault: () => openPanVault(table, kms),
    sleep: idle,
    promptJobs: idle,
  };
  return async (operation, input) => {
    const { refusal, value } = await operation(ports, { name: 'ann' }, input);
    if (refusal) throw refusal;
    return value;
  };
}

/** `backtested` says whose velocity rules there are: the cards' or the accounts'. */
export async function setShadowRules(world, { rows }) {
  const [perform, { settings }] = [performer(world), world];
  const ofCards = settings.backtested === 'cards' ? velocity(1, settings) : [];
  await perform(setRules, { product: 'plain', ruleSet: shadowed([...ofCards, ...conditions]) });
  for (const [account, cards] of settings.backtested === 'accounts' ? Map.groupBy(rows, (row) => row.account) : []) {
    if (cards.every(({ product }) => product === 'plain'))
      await perform(setRules, { account, ruleSet: shadowed(velocity(2, settings)) });
  }
}

/** A replay under the rules that were in force must change no decision, and each rule must fire as often as it did. */
export async function checkBacktests(world) {
  const perform = performer(world);
  for (const product of Object.keys(world.config.products)) {
    const { id } = await perform(startBacktest, { product, fromMs: 0 });
    const { report } = await perform(finishBacktest, { id });
    world.counts.replayed = (world.counts.replayed ?? 0) + report.replayed;
    if (report.lackingInputs > 0) world.fail('backtest', `${report.lackingInputs} requests lack inputs`);
    for (const { transactionId, was, wouldBe } of report.examples) {
      world.fail('backtest', `${transactionId} was ${was}, and would be ${wouldBe}`);
    }
    for (const { id: rule, owner = 'card', fired, firedBefore } of report.rules) {
      if (fired > 0) world.count(`fired:${owner}:${rule}`);
      if (fired !== firedBefore)
        world.fail('backtest', `the ${owner}'s ${rule} fired ${firedBefore} times, not ${fired}`);
    }
  }
}
