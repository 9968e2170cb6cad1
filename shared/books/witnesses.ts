import { storedFiles } from '../clearing/files.ts';
import { suspenseItems } from '../clearing/suspense.ts';
import { isClosed, outstandingMinor } from '../disputes/dispute.ts';
import { disputes } from '../disputes/dispute-items.ts';
import { accountRef, accounts } from '../ledger/accounts.ts';
import { movementLegs } from '../ledger/legs/legs.ts';
import { orderReceipts } from '../ledger/order-receipts.ts';
import { balanceImpact } from '../ledger/rules/replacement-amount.ts';
import { adjustmentItems } from '../ledger/totals/settlement-adjustments.ts';
import { talliesIn } from '../ledger/totals/shard-items.ts';
import { transactions } from '../ledger/transactions.ts';
import type { Item } from '../platform/table/table.ts';
import { type Figure, figuresAgainst, fileFigures, suspenseFigure } from './figures.ts';

// What the table says of the books apart from the journal. Each of these is written by the commit that writes the entry,
// but from a record of its own.

const ofAccount = (id: string, figure: string, minor: bigint): Figure => ({
  item: accountRef(id).key.pk,
  figure,
  minor,
});

function ofTransaction(item: Item): Figure[] {
  const transaction = transactions.parse(item);
  const { accountId, toAccountId } = transaction.decision?.terms ?? {};
  return [
    // A transaction that has been reversed comes to nothing, but a change to it must still be noticed.
    ...[accountId, toAccountId].flatMap((id) => (id === undefined ? [] : ofAccount(id, 'postings', 0n))),
    ...figuresAgainst(balanceImpact(transaction).flatMap((movement) => movementLegs(movement, 'network'))),
  ];
}

function ofOrder(item: Item): Figure[] {
  const { accountId, toAccountId, amount } = orderReceipts.parse(item);
  return [
    ofAccount(accountId, 'funding', item.pk.startsWith('credit#') ? amount.minor : -amount.minor),
    ...(toAccountId === undefined ? [] : [ofAccount(toAccountId, 'funding', amount.minor)]),
  ];
}

function ofDispute(item: Item): Figure[] {
  const dispute = disputes.parse(item);
  const { accountId, external, creditedMinor, recoveredMinor, writtenOffMinor } = dispute;
  return [
    ofAccount(accountId, 'disputes', creditedMinor),
    ofAccount(accountId, 'external-cardholder', external ? -creditedMinor : 0n),
    { item: item.pk, figure: 'disputes', minor: isClosed(dispute) ? 0n : outstandingMinor(dispute) },
    { item: item.pk, figure: 'recovered', minor: recoveredMinor },
    { item: item.pk, figure: 'write-offs', minor: writtenOffMinor },
  ];
}

function ofSuspenseItem(item: Item): Figure[] {
  const { amount, resolution } = suspenseItems.parse(item);
  const only = (isSo: boolean) => ({ ...amount, minor: isSo ? amount.minor : 0n });
  return [
    suspenseFigure('suspense', only(resolution === undefined)),
    suspenseFigure('write-offs', only(resolution?.outcome === 'written-off')),
  ];
}

function ofFile(item: Item): Figure[] {
  const { id, status, totals } = storedFiles.parse(item);
  if (status !== 'done') return [{ item: item.pk, figure: 'unfinished', minor: 1n }];
  return totals.flatMap(({ currency, kind, settlementMinor, interchangeMinor }) =>
    fileFigures(id, kind, { currency, minor: settlementMinor }, { currency, minor: interchangeMinor }),
  );
}

function ofBalance(item: Item): Figure[] {
  const { id, ledgerMinor } = accounts.parse(item);
  return [ofAccount(id, 'cardholder', -ledgerMinor)];
}

const ofAdjustments = (item: Item): Figure[] => [
  { item: item.pk, figure: 'adjusted', minor: 0n },
  ...Object.entries(talliesIn(adjustmentItems.parse(item))).map(([figure, minor]) => ({
    item: item.pk,
    figure,
    minor,
  })),
];

/** By the kind of item. */
export const witnesses: ReadonlyMap<string, (item: Item) => Figure[]> = new Map([
  [accounts.name, ofBalance],
  [transactions.name, ofTransaction],
  [orderReceipts.name, ofOrder],
  [disputes.name, ofDispute],
  [suspenseItems.name, ofSuspenseItem],
  [storedFiles.name, ofFile],
  [adjustmentItems.name, ofAdjustments],
]);
