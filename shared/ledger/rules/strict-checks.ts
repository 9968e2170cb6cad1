import { type StrictChecks, strictChecksOf } from '../../config/checks.ts';
import { signedDateMs } from '../../emv/signed-date.ts';
import { type Purpose, signedPurpose } from '../../emv/signed-purpose.ts';
import { enteredOnlinePin, failedOfflineAuthentication } from '../../emv/terminal-results.ts';
import type { Authorization } from '../../model/card-request.ts';
import type { Result } from '../../model/result.ts';
import { directions, spends, type TransactionType } from '../../model/transaction-type.ts';
import type { Verdicts } from '../../model/verdicts.ts';
import { dayMs } from '../../platform/dates.ts';
import type { Cardholder, DecisionContext } from './approval.ts';
import { continuedHolds, holdRefusal, movesCash } from './continued-holds.ts';
import { chipInterfaceOf, traitsOf } from './presentation.ts';

// What a product with strict checks declines although no proof in the request is false: mostly, proof that was left out.

function pinRefusal(request: Authorization, holder: Cardholder, verdicts: Verdicts): Result | undefined {
  const { type, acceptor } = request;
  // Online banking has authenticated its user, and has no card to ask a PIN for.
  const isBanking = acceptor.channel === 'banking' && (type === 'transfer' || request.namesAccount);
  if (!movesCash(type) || isBanking || verdicts.pin === 'valid') return undefined;
  if (holder.card.wrongPins >= holder.product.pinTries) return 'pin-tries-exceeded';
  // At a counter the chip or the phone may verify the cardholder. An ATM always sends the PIN.
  const isVerified = acceptor.channel !== 'atm' && traitsOf(request, holder, verdicts).cardholderVerified;
  return isVerified ? undefined : 'pin-required';
}

function omissionRefusal(
  checks: StrictChecks,
  { acceptor, card }: Authorization,
  verdicts: Verdicts,
): Result | undefined {
  const { entryMode, channel } = acceptor;
  if (checks.track && (entryMode === 'stripe' || entryMode === 'fallback') && !verdicts.cvv) return 'track-missing';
  const isRemote = entryMode === 'e-commerce' || channel === 'e-commerce' || channel === 'mail-or-phone';
  const isStored = entryMode === 'on-file' || channel === 'recurring';
  const proof = card.expiry ?? verdicts.cvv2 ?? verdicts.cryptogram ?? verdicts.pin;
  return checks.cardDetails && isRemote && !isStored && proof === undefined ? 'card-details-missing' : undefined;
}

const purposes: Partial<Record<TransactionType, Purpose>> = { cash: 'cash', transfer: 'transfer' };

function chipRefusal(
  checks: StrictChecks,
  request: Authorization,
  { chip, pin }: Verdicts,
  nowMs: number,
): Result | undefined {
  if (!chip) return undefined;
  const { tags } = chip;
  if (checks.onlinePin && !pin && enteredOnlinePin(tags, chipInterfaceOf(request.acceptor)))
    return 'online-pin-missing';
  if (checks.chipDateDays) {
    const ageDays = Math.floor((nowMs - (signedDateMs(tags) ?? 0)) / dayMs);
    // The terminal's date is local, so it may be a day ahead.
    if (ageDays > checks.chipDateDays || ageDays < -1) return 'wrong-chip-date';
  }
  if (checks.offlineAuthentication && failedOfflineAuthentication(tags)) return 'offline-authentication-failed';
  const asked = purposes[request.type] ?? 'goods';
  const signed = signedPurpose(tags) ?? (asked === 'goods' ? asked : undefined);
  return checks.chipType && spends(request.type) && signed !== asked ? 'wrong-chip-type' : undefined;
}

/** Applies to a request that has passed the card's own checks. A credit takes nothing from the cardholder, so it passes. */
export function strictRefusal(
  context: DecisionContext<Authorization>,
  holder: Cardholder,
  verdicts: Verdicts,
): Result | undefined {
  const { request, nowMs } = context;
  const checks = strictChecksOf(holder.product);
  if (!checks || directions[request.type] === 'credit') return undefined;
  const holds = continuedHolds(context);
  // The card is gone by the time that its hold is raised or completed, and the hold has been through these checks.
  const completed = request.follows?.relation === 'completion' ? holds : [];
  const hadPin = completed.some(({ decision }) => decision?.type === request.type);
  return (
    holdRefusal(checks, request, holds) ??
    (completed.length > 0 ? undefined : chipRefusal(checks, request, verdicts, nowMs)) ??
    (checks.cashPin && !hadPin ? pinRefusal(request, holder, verdicts) : undefined) ??
    (holds.length > 0 ? undefined : omissionRefusal(checks, request, verdicts))
  );
}
