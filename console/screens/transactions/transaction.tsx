import type { ReplyOf } from '../../api/client.ts';
import { wordsOf } from '../../format/words.ts';
import { Badge, type Tone } from '../../parts/values.tsx';

export type Transaction = ReplyOf<'/v1/transactions/{id}'>;
export type TransactionEvent = Transaction['events'][number];

export const statuses = ['pending', 'settled', 'declined', 'reversed', 'expired'] as const;

const tones: Record<Transaction['status'], Tone> = {
  pending: 'info',
  settled: 'good',
  declined: 'bad',
  reversed: 'neutral',
  expired: 'neutral',
};

export const StatusBadge = ({ status }: Pick<Transaction, 'status'>) => (
  <Badge tone={tones[status]}>{wordsOf(status)}</Badge>
);

/** A name field pads the merchant's name apart from its city. */
export const merchantOf = ({ acceptor }: Transaction): string | undefined =>
  acceptor?.name?.split(/\s{2,}/)[0] ?? acceptor?.merchantId ?? acceptor?.terminalId;

/** What it has come to without fees, which is not the amount first asked for after a completion or a partial reversal. */
export function amountOf({ amount, currency, heldMinor, postedMinor, fees }: Transaction): Transaction['amount'] {
  if (!amount || amount.currency !== currency || BigInt(postedMinor) < 0n) return amount;
  const minor = BigInt(heldMinor) + BigInt(postedMinor) - feeMinorOf(fees);
  return minor > 0n ? { ...amount, minor: String(minor) } : amount;
}

export const feeMinorOf = (fees: Transaction['fees']): bigint =>
  fees.reduce((sum, fee) => sum + BigInt(fee.heldMinor) + BigInt(fee.postedMinor), 0n);
