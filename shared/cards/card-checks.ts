import type { Product } from '../config/product.ts';
import type { Authorization } from '../model/card-request.ts';
import type { Result } from '../model/result.ts';
import { directions, spends } from '../model/transaction-type.ts';
import type { Verdicts } from '../model/verdicts.ts';
import { withAtc } from './atc.ts';
import type { Card } from './card.ts';
import { countCvv2Try } from './cvv2-tries.ts';
import { countPinTry } from './pin-tries.ts';
import { fits, plasticsInUse, withoutReplaced } from './reissue.ts';
import { hasEnded } from './status.ts';

interface CardUse {
  readonly request: Authorization;
  readonly card: Card;
  readonly product: Product;
  /** The request completes an open hold, so it comes without the card and may quote the chip data of that hold. */
  readonly isCompletion: boolean;
  readonly nowMs: number;
}

export interface Screening {
  /** As the checks leave it, whatever is decided afterwards. */
  readonly card: Card;
  readonly refusal?: Result;
  /** The card itself is there: a genuine cryptogram or CVC3, with an ATC not seen before. */
  readonly isFresh?: boolean;
}

export const statusRefusals = {
  active: undefined,
  blocked: 'card-blocked',
  lost: 'card-lost',
  stolen: 'card-stolen',
  inactive: 'card-inactive',
  closed: 'card-closed',
} as const;

/** The first moment after the month YYMM, in UTC. */
export const endOfMonthMs = (expiry: string): number =>
  Date.UTC(2000 + Number(expiry.slice(0, 2)), Number(expiry.slice(2)));

/** A refund or a completion belongs to a sale from before, and quotes the card as it was then. */
const followsSale = ({ request: { type }, isCompletion }: CardUse): boolean =>
  type === 'refund' || type === 'credit-adjustment' || (isCompletion && spends(type));

function cardRefusal(use: CardUse, { sequence }: Verdicts): Result | undefined {
  const { request, card, product, nowMs } = use;
  if (request.namesAccount && directions[request.type] === 'credit') return undefined;
  if (followsSale(use) && hasEnded(card)) return undefined;
  if (followsSale(use) && card.isRenewed) return statusRefusals[card.status];
  const isCurrent = plasticsInUse(card, product, nowMs).some(
    (plastic) => fits(plastic, { sequence, expiry: request.card.expiry }) && nowMs < endOfMonthMs(plastic.expiry),
  );
  return statusRefusals[card.status] ?? (isCurrent ? undefined : 'card-expired');
}

function proofRefusal(request: Authorization, verdicts: Verdicts, isCompletion: boolean): Result | undefined {
  const { entryMode } = request.acceptor;
  const { cryptogram, cryptogramType, cvv } = verdicts;
  // For a refund the card is read but not asked to go online.
  const needsProof = !isCompletion && directions[request.type] !== 'credit';
  const claimsChip = entryMode === 'chip' || entryMode === 'contactless' || cryptogram !== undefined;
  if (cryptogram === 'invalid' || (needsProof && claimsChip && cryptogramType !== 'ARQC')) return 'bad-cryptogram';
  return cvv === 'invalid' || (needsProof && entryMode === 'contactless-stripe' && !cvv) ? 'bad-cvv' : undefined;
}

function useAtc({ card, product }: CardUse, { atc, sequence = card.sequence }: Verdicts): Screening {
  if (atc === undefined) return { card };
  const used = withAtc(card, product, { sequence, atc });
  return used ? { card: used, isFresh: true } : { card, refusal: 'replayed-atc' };
}

/** Checks status, expiry, the card's proof, its ATC and last the PIN, so that a false card costs the holder no try. */
export function screenCard(use: CardUse, verdicts: Verdicts): Screening {
  const { request, card, product, isCompletion } = use;
  if (verdicts.unknownCard) return { card, refusal: 'unknown-card' };
  const counted = useAtc(use, verdicts);
  const unproven = cardRefusal(use, verdicts) ?? proofRefusal(request, verdicts, isCompletion);
  const tried = unproven ? { card: counted.card, refusal: unproven } : countCvv2Try(counted.card, product, verdicts);
  const misused = verdicts.chip?.mismatched ? 'chip-mismatch' : counted.refusal;
  const refusal = tried.refusal ?? (isCompletion ? undefined : misused);
  const screening = {
    ...counted,
    ...(refusal ? { card: tried.card, refusal } : countPinTry(request, tried.card, product, verdicts)),
  };
  // The holder has the new card, so the one that it replaced is no longer needed.
  const endsOverlap = screening.isFresh && !screening.refusal && verdicts.sequence === card.sequence;
  return endsOverlap ? { ...screening, card: withoutReplaced(screening.card) } : screening;
}
