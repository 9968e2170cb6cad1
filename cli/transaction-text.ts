import { formatMoney } from '../shared/model/money.ts';
import type { ValueOf } from '../shared/operations/operation.ts';
import type { showTransaction } from '../shared/operations/transactions/show-transaction.ts';
import { aligned } from './report.ts';

type Transaction = ValueOf<typeof showTransaction>;
type Event = Transaction['events'][number];

const money = (minor: string | undefined, currency: string | undefined): string =>
  minor === undefined || currency === undefined ? '' : formatMoney({ minor: BigInt(minor), currency });

const amountOf = ({ amount }: Transaction | Event): string => money(amount?.minor, amount?.currency);

export const transactionTable = (transactions: readonly Transaction[]): string =>
  aligned([
    ['began', 'id', 'type', 'status', 'amount', 'held', 'posted', 'where'],
    ...transactions.map((each) => [
      ...[each.createdAt, each.id, each.type, each.status, amountOf(each)],
      ...[money(each.heldMinor, each.currency), money(each.postedMinor, each.currency), each.acceptor?.name ?? ''],
    ]),
  ]);

function remarksOn({ fees, checks, rules, reason }: Event, currency: string | undefined): string {
  const { pin, cvv, cvv2, cryptogram } = checks;
  const feeOf = ({ heldMinor, postedMinor }: Event['fees'][number]) => (postedMinor === '0' ? heldMinor : postedMinor);
  return [
    ...fees.map((fee) => `${fee.name ?? fee.kind} fee ${money(feeOf(fee), currency)}`),
    ...Object.entries({ pin, cvv, cvv2, cryptogram }).flatMap(([check, verdict]) =>
      verdict ? `${check} ${verdict}` : [],
    ),
    ...rules.map(({ id }) => `rule ${id}`),
    ...(reason ? [reason] : []),
  ].join('; ');
}

export function transactionText(transaction: Transaction): string {
  const { id, type, status, reason, currency, acceptor, cardId, accountId, toAccountId, rrn, events } = transaction;
  const facts = {
    ...{ id, type, status, reason, amount: amountOf(transaction) },
    held: money(transaction.heldMinor, currency),
    posted: money(transaction.postedMinor, currency),
    ...{
      expires: transaction.expiresAt,
      where: acceptor?.name,
      wallet: transaction.wallet?.provider,
      authentication: transaction.threeDSecure?.status,
      card: cardId,
      account: accountId,
      to: toAccountId,
      rrn,
    },
  };
  const lines = Object.entries(facts).flatMap(([label, text]) => (text ? [[label, text]] : []));
  const history = events.map((each) => [
    each.at,
    each.type,
    amountOf(each),
    each.result ?? '',
    remarksOn(each, currency),
  ]);
  return `${aligned(lines)}\n\n${aligned(history)}`;
}
