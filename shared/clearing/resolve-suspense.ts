import type { Account } from '../ledger/rules/account.ts';
import { balanceImpact } from '../ledger/rules/replacement-amount.ts';
import type { Day } from '../ledger/totals/days.ts';
import type { Money } from '../model/money.ts';
import { journalRecord, type Posting } from './posting.ts';
import { presentmentOf } from './presentment.ts';
import { negated, signed } from './record.ts';
import { resolutionIdOf, resolve, type SuspenseItem } from './suspense.ts';

/** An operator's entry is filed under the day that is open now, since the file's day may have been reported. */
interface Resolving extends Pick<Posting, 'unit' | 'vault' | 'nowMs'> {
  readonly day: Day;
}

function postingOf({ day, ...rest }: Resolving, item: SuspenseItem): Posting {
  const { id, fileId, position, record, cardId, lastFour } = item;
  return { ...rest, file: { ...day, id: fileId }, id: resolutionIdOf(id), position, record, cardId, lastFour };
}

/** The record's own entry has counted what the network settled. */
const outOfSuspense = ({ amount }: SuspenseItem) => ({
  settlement: undefined,
  interchange: undefined,
  suspense: negated(amount),
});

export function postToAccount(resolving: Resolving, item: SuspenseItem, account: Account, billed: Money) {
  const { unit, nowMs } = resolving;
  const posting = postingOf(resolving, item);
  const { id, record, cardId = '' } = posting;
  const posted = signed(record, billed);
  const adjustment = posted.minor < 0n ? 'credit-adjustment' : 'debit-adjustment';
  const type = record.kind === 'presentment' && !record.isReversal ? record.type : adjustment;
  const own = presentmentOf(posting, { cardId, accountId: account.id, type, billed, saleIds: [] });
  journalRecord(posting, 'posted-by-operator', {
    booking: { transactions: [own], movements: balanceImpact(own) },
    newcomer: { id, lifecycle: { id, atMs: nowMs, accountId: account.id } },
    entry: { event: 'suspense', transactionId: id, type, posting: 'post', result: 'approved', billing: billed },
    clearing: outOfSuspense(item),
  });
  return resolve(unit, item, { outcome: 'posted-by-operator', atMs: nowMs, accountId: account.id, posted });
}

export function writeOff(resolving: Resolving, item: SuspenseItem) {
  journalRecord(postingOf(resolving, item), 'written-off', {
    entry: { event: 'suspense' },
    clearing: outOfSuspense(item),
  });
  return resolve(resolving.unit, item, { outcome: 'written-off', atMs: resolving.nowMs });
}
