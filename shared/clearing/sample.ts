import { hash } from 'node:crypto';
import { cardRef } from '../cards/card-items.ts';
import { keptPanOf } from '../cards/kept-pan.ts';
import type { PanVault } from '../cards/pan-vault.ts';
import type { HostPorts } from '../cards/ports.ts';
import { journal } from '../ledger/journal.ts';
import { entryLinkRef } from '../ledger/lifecycle/lifecycle-items.ts';
import { positionOf } from '../ledger/lifecycle/listings.ts';
import { lifecycleOf } from '../ledger/rules/lifecycle.ts';
import { changesOf, isOpenHold, replacementAmountsOrZero, shareOf } from '../ledger/rules/replacement-amount.ts';
import type { Transaction } from '../ledger/rules/transaction.ts';
import { holdLists, transactions } from '../ledger/transactions.ts';
import { prorate, toJson } from '../model/money.ts';
import { readItem, readItems } from '../platform/table/item-kind.ts';
import type { Table } from '../platform/table/table.ts';
import { ipmFileId, type OutgoingRecord } from './ipm/write-ipm.ts';

const digitsOf = (seed: string, count: number): string => `${BigInt(`0x${hash('sha256', seed)}`)}`.slice(-count);

/** The rate is made up. The issuer pays it on cash, and earns it otherwise. */
const interchangeBasisPoints = 20n;

async function entryOf(table: Table, hold: Transaction) {
  const sortKey = positionOf({ id: hold.id, atMs: hold.decision?.atMs ?? 0 });
  const link = await readItem(table, entryLinkRef(lifecycleOf(hold)?.id ?? hold.id, sortKey));
  return link && readItem(table, journal.at(link.partition, link.sortKey));
}

async function recordOf(table: Table, vault: PanVault, hold: Transaction): Promise<OutgoingRecord | undefined> {
  const { decision } = hold;
  const card = decision && (await readItem(table, cardRef(decision.cardId)));
  const pan = card && keptPanOf(vault, card);
  if (!decision?.terms || !pan) return undefined;
  const { currencies } = decision.terms;
  const whole = replacementAmountsOrZero(hold);
  const parts = changesOf(hold).flatMap((change) => (change.kind === 'presentment' ? change.amounts.transaction : []));
  const amounts = shareOf(
    whole,
    parts.reduce((left, part) => left - part, whole.transaction),
  );
  const [entry, fee] = [await entryOf(table, hold), prorate(amounts.billed, interchangeBasisPoints, 10_000n)];
  const billing = { minor: amounts.billed, currency: currencies.billed };
  return {
    kind: 'presentment',
    type: decision.type,
    pan,
    amount: { minor: amounts.transaction, currency: currencies.transaction },
    billing,
    settlement: billing,
    interchange: { ...billing, minor: decision.type === 'cash' ? -fee : fee },
    reference: `7${digitsOf(`${hold.id} ${parts.length}`, 22)}`,
    networkReferences: entry?.networkReference ? [entry.networkReference] : undefined,
    approvalCode: decision.outcome.approvalCode,
    rrn: decision.trace.rrn,
    date: new Date(decision.atMs).toISOString().slice(0, 10),
    acceptor: entry?.acceptor ?? { entryMode: 'unknown', channel: 'pos' },
  };
}

/** The same holds give the same file under the same id, so that importing it again posts nothing. */
export async function sampleFile({ table, now }: HostPorts, vault: PanVault, link: string) {
  const holds: Transaction[] = [];
  for (const list of holdLists) {
    for await (const hold of readItems(table, transactions, table.due(list, Number.MAX_SAFE_INTEGER))) {
      if (hold.link === link && isOpenHold(hold) && hold.decision?.terms?.toAccountId === undefined) holds.push(hold);
    }
  }
  holds.sort((a, b) => (a.decision?.atMs ?? 0) - (b.decision?.atMs ?? 0));
  const records: OutgoingRecord[] = [];
  for (const hold of holds) {
    const record = await recordOf(table, vault, hold);
    if (record) records.push(record);
  }
  const processor = digitsOf(toJson(records.map(({ reference, amount }) => [reference, amount])), 11);
  const networkFileId = ipmFileId('001', new Date(now()).toISOString().slice(0, 10), processor, 1);
  return { header: { networkFileId, isTest: true }, records, skipped: holds.length - records.length };
}
