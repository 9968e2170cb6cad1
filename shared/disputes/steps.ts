import type { DisputeStatus, DisputeStep, NetworkStep } from '../model/dispute-step.ts';
import { formatMoney } from '../model/money.ts';
import { conflict, invalid } from '../platform/refusal.ts';
import type { Dispute } from './dispute.ts';

// Each step gives the dispute as it then is. The money that moves is the difference in its figures.

export interface Step {
  readonly step: DisputeStep;
  readonly minor: bigint;
  readonly after: Dispute;
}

function expectStatus({ status }: Dispute, what: string, ...allowed: DisputeStatus[]): void {
  if (!allowed.includes(status)) {
    throw conflict('dispute-status', `the dispute is ${status}, and ${what} needs one that is ${allowed.join(' or ')}`);
  }
}

export function creditProvisionally(dispute: Dispute): Step {
  expectStatus(dispute, 'a provisional credit', 'open', 'charged-back', 'represented');
  if (dispute.creditedMinor > 0n) throw conflict('already-credited', 'the cardholder has had the provisional credit');
  const minor = dispute.amounts.billed;
  return { step: 'provisional-credit', minor, after: { ...dispute, creditedMinor: minor } };
}

export function chargeBack(dispute: Dispute, chargeback: NonNullable<Dispute['chargeback']>): Step {
  expectStatus(dispute, 'a chargeback', 'open');
  const minor = dispute.amounts.billed;
  return {
    step: 'chargeback',
    minor,
    after: { ...dispute, status: 'charged-back', recoveredMinor: minor, chargeback },
  };
}

export function presentAgain(dispute: Dispute, minor = dispute.recoveredMinor): Step {
  expectStatus(dispute, 'a second presentment', 'charged-back');
  if (minor <= 0n || minor > dispute.recoveredMinor) {
    const most = formatMoney({ minor: dispute.recoveredMinor, currency: dispute.currencies.billed });
    throw invalid('invalid-amount', `a second presentment is for no more than the ${most} that was charged back`, {
      property: 'amount',
    });
  }
  const after = { ...dispute, status: 'represented', recoveredMinor: dispute.recoveredMinor - minor } as const;
  return { step: 'second-presentment', minor, after };
}

/** Notes that the network has not told the host of this step, so that its report will move no money a second time. */
export const unconfirmed = (step: NetworkStep, { minor, after, ...rest }: Step): Step => ({
  ...rest,
  minor,
  after: { ...after, unconfirmed: [...after.unconfirmed, { step, minor }] },
});

export function confirm(dispute: Dispute, reported: Dispute['unconfirmed'][number]): Step {
  const after = { ...dispute, unconfirmed: dispute.unconfirmed.filter(({ step }) => step !== reported.step) };
  return { step: 'confirmed', minor: reported.minor, after };
}

export function win(dispute: Dispute): Step {
  expectStatus(dispute, 'winning', 'charged-back', 'represented');
  const minor = dispute.amounts.billed;
  const after = { ...dispute, creditedMinor: minor, awardedMinor: minor - dispute.recoveredMinor };
  return { step: 'won', minor, after: { ...after, status: 'won' } };
}

/** The cardholder keeps what the network has paid. With `writeOff` they keep all, and the issuer bears the rest. */
export function lose(dispute: Dispute, writeOff: boolean): Step {
  expectStatus(dispute, 'losing', 'open', 'represented');
  const { amounts, recoveredMinor } = dispute;
  const minor = amounts.billed - recoveredMinor;
  const writtenOffMinor = writeOff ? minor : 0n;
  const after = { ...dispute, creditedMinor: recoveredMinor + writtenOffMinor, writtenOffMinor };
  return { step: 'lost', minor, after: { ...after, status: 'lost' } };
}

/** The caller has stopped the chargeback of a dispute that is `charged-back`. */
export function withdraw(dispute: Dispute): Step {
  expectStatus(dispute, 'withdrawing', 'open', 'charged-back', 'represented');
  const isRepresented = dispute.status === 'represented';
  if (isRepresented && dispute.recoveredMinor > 0n) {
    throw conflict('dispute-partly-recovered', "the network has paid a part, which is the cardholder's: resolve it");
  }
  const chargeback = isRepresented ? dispute.chargeback : undefined;
  const after = { ...dispute, status: 'withdrawn', creditedMinor: 0n, recoveredMinor: 0n, chargeback } as const;
  return { step: 'withdrawn', minor: dispute.amounts.billed, after };
}
