import type { Screening } from '../../cards/card-checks.ts';
import { changePin } from '../../cards/pin-change.ts';
import { exchangeScripts } from '../../cards/script-queue.ts';
import type { Product } from '../../config/product.ts';
import { cardResults } from '../../emv/card-results.ts';
import { chipApplication } from '../../emv/cryptogram.ts';
import { type ChipInterface, claimedCvm } from '../../emv/terminal-results.ts';
import { hasChip } from '../../emv/track.ts';
import type { Acceptor } from '../../model/acceptor.ts';
import type { StoredOutcome } from '../../model/card-outcome.ts';
import type { Authorization } from '../../model/card-request.ts';
import { approves } from '../../model/result.ts';
import { checksSchema, type Verdicts } from '../../model/verdicts.ts';
import type { Traits } from '../../risk/match.ts';
import type { Cardholder, Decision, DecisionContext } from './approval.ts';

// What follows from the way a card was presented, beyond a refusal.

export const chipInterfaceOf = ({ entryMode }: Acceptor): ChipInterface =>
  entryMode.startsWith('contactless') ? 'contactless' : 'contact';

function signedByChip({ chip: profile }: Product, { chip, atc }: Verdicts) {
  if (!profile || !chip || atc === undefined) return undefined;
  const application = chipApplication(profile, chip.tags);
  if ('fault' in application) return undefined;
  return { profile, tags: chip.tags, atc, cvr: application.iad.cvr, results: cardResults(application.iad) };
}

/** What the rules may ask of an authorization. */
export function traitsOf(request: Authorization, { card, product }: Cardholder, verdicts: Verdicts): Traits {
  const { acceptor } = request;
  const signed = signedByChip(product, verdicts);
  const fellBack = acceptor.entryMode === 'stripe' && (acceptor.chipCapable || verdicts.chipCapable) && hasChip(card);
  const claim = signed && claimedCvm(signed.tags, chipInterfaceOf(acceptor));
  const verifiedOffline = (claim === 'offline-pin' || claim === 'on-device') && signed?.results?.cardholderVerified;
  return {
    type: request.type,
    currency: request.amount.currency,
    acceptor: fellBack ? { ...acceptor, entryMode: 'fallback' } : acceptor,
    wallet: request.wallet,
    threeDSecure: request.threeDSecure,
    pinVerified: verdicts.pin === 'valid',
    cardholderVerified: verdicts.pin === 'valid' || verifiedOffline === true,
    tvr: signed?.tags['95'],
    cvr: signed?.cvr,
  };
}

/** Keeps what was checked with the decision, and adds to its answer. */
export function withChecks(
  decision: Decision,
  verdicts: Verdicts | undefined,
  more: Partial<StoredOutcome> = {},
): Decision {
  const outcome = { ...decision.record.outcome, ...more };
  const record = { ...decision.record, outcome, checks: verdicts && checksSchema.parse(verdicts) };
  const transactions = decision.transactions.map((each) =>
    each.decision === decision.record ? { ...each, decision: record } : each,
  );
  return { ...decision, record, transactions };
}

/** Adds the PIN change, the scripts and the address result. Scripts go with a decline too: that is how a card is blocked. */
export function conclude(
  { request, transaction, nowMs }: DecisionContext<Authorization>,
  product: Product,
  { verdicts, screening }: { verdicts: Verdicts; screening: Screening },
  decision: Decision,
): Decision {
  let card = decision.card ?? screening.card;
  const more: Partial<StoredOutcome> = {};
  if (verdicts.addressMatch && !screening.refusal) more.addressMatch = verdicts.addressMatch;
  const usedTry = verdicts.pin === 'invalid' && decision.record.outcome.result === 'wrong-pin';
  if (usedTry && card.wrongPins >= product.pinTries) more.lastPinTry = true;
  const ownCode = decision.record.rules.find(({ declineWith }) => declineWith)?.declineWith;
  if (ownCode) more.relayed = ownCode;
  if (verdicts.newPin && approves(decision.record.outcome.result)) {
    card = changePin(card, verdicts.newPin, transaction.id, nowMs);
  }
  const isCurrentChip = (verdicts.sequence ?? card.sequence) === card.sequence;
  const takesScripts = screening.isFresh && isCurrentChip && chipInterfaceOf(request.acceptor) === 'contact';
  const signed = takesScripts ? signedByChip(product, verdicts) : undefined;
  if (signed && card.scripts) {
    const { queue, send } = exchangeScripts(card.scripts, signed.profile, signed, nowMs);
    card = { ...card, scripts: queue };
    if (send.length > 0) more.scripts = send;
  }
  return withChecks({ ...decision, card }, verdicts, more);
}
