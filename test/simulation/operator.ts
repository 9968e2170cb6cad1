import { cardRef } from '../../shared/cards/card-items.ts';
import { openPanVault } from '../../shared/cards/pan-vault.ts';
import { enqueue } from '../../shared/cards/script-queue.ts';
import { demoCipher, demoKeys } from '../../shared/hsm/key-store/demo-keys.ts';
import { addVersion } from '../../shared/hsm/key-store/versions.ts';
import { accountRef } from '../../shared/ledger/accounts.ts';
import { openDayRef } from '../../shared/ledger/totals/days.ts';
import { shardItems, talliesIn } from '../../shared/ledger/totals/shard-items.ts';
import { importCards } from '../../shared/operations/cards/import-cards.ts';
import { saveTerminal } from '../../shared/operations/terminals/save-terminal.ts';
import { readItem } from '../../shared/platform/table/item-kind.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { desKey, testKeys } from '../support/cardholder.ts';
import { enrolCard } from '../support/central1.ts';
import { publishedBy } from '../support/decision-service.ts';
import { homeCurrency } from './model/money.ts';
import { merchantId } from './peer/specs/fields.ts';

const dayMs = 86_400_000;
const typeSigns = { purchase: -1, cash: -1, 'debit-adjustment': -1, refund: 1, deposit: 1, 'credit-adjustment': 1 };
const measureSigns = { amount: 1, stoodBefore: -1, stoodAfter: 1 };

function keysOf({ spec, injectedKeys }) {
  const linkKey = (purpose, usage) => ({
    name: `link/${purpose}`,
    usage: spec.can.has('logOn') ? 'key-encryption' : usage,
    key: desKey(injectedKeys[purpose]),
  });
  return [
    ...Object.values(demoKeys).map((demo) => ({ ...demo, key: demoCipher(demo) })),
    { name: 'kek', usage: testKeys.kek[0], key: desKey(testKeys.kek[1]) },
    linkKey('pin', 'pin-encryption'),
    linkKey('mac', 'mac'),
  ];
}

/** Loads the keys, cards, scripts, terminals and members, a day before the traffic. Gives what an operator can look up. */
export async function setUpHost(world, { rows, cards }) {
  const { table, kms, clock, spec } = world;
  const nowMs = clock.nowMs() - dayMs;
  const by = { actor: '', action: '', atMs: nowMs };
  for (const key of keysOf(world)) await transact(table, (unit) => addVersion(unit, { kms, demo: true }, key, by));
  const vault = await openPanVault(table, kms);
  await importCards(rows, { table, vault, nowMs });

  const refOf = ({ pan }) => cardRef(vault.cardId(pan));
  const scripted = cards.filter(({ scripts }) => scripts);
  for (const card of scripted) {
    const scripts = card.scripts.reduce((queue, { script }) => enqueue(queue, script, nowMs), []);
    await transact(table, async (unit) => unit.put(refOf(card), { ...(await unit.read(refOf(card))), scripts }));
  }
  for (const terminalId of spec.terminals?.ids ?? []) {
    const id = spec.terminals.arePerMerchant ? `${merchantId}/${terminalId}` : terminalId;
    const terminal = { terminalId, merchantId, currency: homeCurrency };
    await transact(table, (unit) => saveTerminal(unit, { link: 'demo', id }, terminal, by));
  }
  for (const card of spec.memberOf ? cards : []) {
    await enrolCard({ table, vault }, spec.memberOf(card), card.pan, { code: spec.accessCode });
  }

  return {
    idOf: ({ pan }) => vault.cardId(pan),

    async balancesOf(account) {
      const { accountId } = await readItem(table, refOf(account.cards[0]));
      const { ledgerMinor, availableMinor } = await readItem(table, accountRef(accountId));
      return { account, ledger: Number(ledgerMinor), available: Number(availableMinor) };
    },

    /** As MMDD. */
    openDay: async () => (await readItem(table, openDayRef('demo'))).day.slice(5).replace('-', ''),

    /** The state of each script, by card. */
    async scripts() {
      const stored = await Promise.all(scripted.map((card) => readItem(table, refOf(card))));
      return new Map(scripted.map((card, index) => [card, stored[index].scripts.map(({ state }) => state)]));
    },

    /** The events about our own cards. */
    async published() {
      const own = new Set(cards.map(({ pan }) => vault.cardId(pan)));
      return (await publishedBy({ table })).filter(({ cardId }) => own.has(cardId));
    },

    batchDifferences: async () =>
      (await Array.fromAsync(table.scan(['closed-batch']))).flatMap(({ differences = [] }) => differences),

    /** Credits less debits by currency, over all days of the acquirer's link. */
    async posted() {
      const net = {};
      for await (const shard of table.scan([shardItems.name])) {
        for (const [name, minor] of Object.entries(shard.pk.startsWith('totals#demo#') ? talliesIn(shard) : {})) {
          const [currency, posting, type, measure] = name.split(':');
          const sign = posting === 'post' ? (typeSigns[type] ?? 0) * (measureSigns[measure] ?? 0) : 0;
          net[currency] = (net[currency] ?? 0) + sign * Number(minor);
        }
      }
      return net;
    },
  };
}
