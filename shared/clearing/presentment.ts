import type { Account } from '../ledger/rules/account.ts';
import { blankTransaction, type Terms, type Transaction } from '../ledger/rules/transaction.ts';
import type { Money } from '../model/money.ts';
import type { TransactionType } from '../model/transaction-type.ts';
import { type PlainRecord, type Posting, traceOf } from './posting.ts';

/** The ledger never converts. The network's billing amount comes first, since it has the rate of the day of clearing. */
export const billedIn = ({ billing, amount, settlement }: PlainRecord, { currency }: Account): Money | undefined =>
  [billing, amount, settlement].find((each) => each?.currency === currency);

interface Charge extends Pick<Terms, 'external' | 'issuerFees'> {
  readonly cardId: string;
  readonly accountId: string;
  readonly type: TransactionType;
  readonly billed: Money;
  /** The transactions of the sale that it settles. */
  readonly saleIds: readonly string[];
}

/** The transaction by which a record moves an account. It uses no velocity, since its sale was days ago. */
export function presentmentOf({ id, file, position, record, nowMs }: Posting, charge: Charge): Transaction {
  const { cardId, accountId, type, billed, external, issuerFees, saleIds } = charge;
  const { amount = billed, settlement = amount, approvalCode, hasMore } = record;
  const terms: Terms = {
    accountId,
    external,
    currencies: { transaction: amount.currency, billed: billed.currency, settled: settlement.currency },
    amounts: { transaction: amount.minor, billed: billed.minor, settled: settlement.minor },
    feeMinor: Object.values(issuerFees ?? {}).reduce((sum, minor) => sum + minor, 0n),
    issuerFees,
    spentMinor: 0n,
    follows: { relation: 'completion', final: !hasMore, attached: false, ids: [...saleIds] },
  };
  return {
    ...blankTransaction(id, file.link),
    decision: {
      fingerprint: '',
      atMs: nowMs,
      cardId,
      posting: 'post',
      type,
      trace: traceOf(record),
      outcome: { result: 'approved', approvalCode, businessDay: file.day },
      rules: [],
      terms,
      presentedIn: { fileId: file.id, record: position },
    },
  };
}
