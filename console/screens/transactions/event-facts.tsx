import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { moneyText } from '../../format/money.ts';
import { wordsOf } from '../../format/words.ts';
import { Badge, Money, type Tone } from '../../parts/values.tsx';
import type { Transaction, TransactionEvent } from './transaction.tsx';

const verdictTones: Record<string, Tone> = { valid: 'good', invalid: 'bad', unverifiable: 'warn' };

function checksOf({ checks, trace, type }: TransactionEvent): ReactNode {
  const made = (['pin', 'cvv', 'cvv2', 'cryptogram'] as const).flatMap((name) => {
    const verdict = checks[name];
    if (!verdict) return [];
    const kind = name === 'cryptogram' && checks.cryptogramType ? ` (${checks.cryptogramType.toUpperCase()})` : '';
    return <Badge key={name} tone={verdictTones[verdict]}>{`${wordsOf(name)}${kind} ${verdict}`}</Badge>;
  });
  if (made.length > 0) return <span className="row">{made}</span>;
  return trace && type === 'authorization' && <span className="muted">No PIN, CVV or cryptogram was checked</span>;
}

const rulesOf = ({ rules }: TransactionEvent): ReactNode =>
  rules.length > 0 &&
  rules.map(({ id, owner, why, score, shadow }) => (
    <p key={`${owner} ${id}`}>
      <strong>{id}</strong>
      {owner && ' (of the account)'}: {why} {score !== undefined && <Badge tone="warn">Score {score}</Badge>}{' '}
      {shadow && <Badge>Shadow, no effect</Badge>}
    </p>
  ));

function serviceAnswer({ decision, amount }: TransactionEvent): string | undefined {
  if (!decision) return undefined;
  const { answer, amountMinor, result, elapsedMs, fault } = decision;
  const took = elapsedMs === undefined ? '' : ` in ${elapsedMs} ms`;
  if (answer === 'none') return `No answer (${wordsOf(fault ?? 'error').toLowerCase()}), so the fallback was taken`;
  if (answer === 'decline') return `Declined${took}${result ? `: ${wordsOf(result).toLowerCase()}` : ''}`;
  return `Approved${amountMinor && amount ? ` ${moneyText(amountMinor, amount.currency)}` : ''}${took}`;
}

function changeOf({ heldMinor, postedMinor }: { heldMinor: string; postedMinor: string }, currency: string): string {
  const told = (minor: string, up: string, down: string) =>
    minor === '0' ? [] : `${moneyText(minor.replace('-', ''), currency)} ${minor.startsWith('-') ? down : up}`;
  return [told(heldMinor, 'held', 'released'), told(postedMinor, 'debited', 'credited')].flat().join(', ');
}

/** All that an event tells, by label. */
export function eventFacts(event: TransactionEvent, { currency, reason: shownAbove }: Transaction) {
  const { result, reason, billingAmount, amount, fees, clearing, dispute, trace } = event;
  return {
    Result: result && wordsOf(result),
    Reason: reason !== shownAbove && reason,
    Billed: billingAmount && billingAmount.currency !== amount?.currency && <Money {...billingAmount} />,
    Balance: currency && changeOf(event, currency),
    Fees:
      currency &&
      fees.length > 0 &&
      fees.map((fee) => (
        <p key={`${fee.kind} ${fee.name}`}>
          {fee.name ?? 'Fee'}, the {fee.kind}’s: {changeOf(fee, currency)}
        </p>
      )),
    Checks: checksOf(event),
    'Chip counter': event.checks.atc,
    'Rules that fired': rulesOf(event),
    'Decision service': serviceAnswer(event),
    Clearing: clearing && (
      <>
        {wordsOf(clearing.outcome)}, as record {clearing.record} of{' '}
        <Link href={`/settlement/files/${encodeURIComponent(clearing.fileId)}`}>its file</Link>
      </>
    ),
    Settlement: clearing?.settlement && <Money {...clearing.settlement} />,
    Interchange: clearing?.interchange && <Money {...clearing.interchange} />,
    ARN: clearing?.reference,
    'Dispute is now': dispute && (
      <Link href={`/queues/disputes/${encodeURIComponent(dispute.id)}`}>{wordsOf(dispute.status)}</Link>
    ),
    Memo: event.memo,
    Message: trace && [`MTI ${trace.mti}`, trace.stan && `STAN ${trace.stan}`].filter(Boolean).join(' · '),
  };
}
