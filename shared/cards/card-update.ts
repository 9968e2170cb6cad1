import type { Product } from '../config/product.ts';
import type { Result } from '../model/result.ts';
import type { FileUpdate } from '../model/service-request.ts';
import type { Verdicts } from '../model/verdicts.ts';
import type { Card } from './card.ts';
import { type Screening, statusRefusals } from './card-checks.ts';
import { isLoss } from './loss.ts';
import { countPinTry } from './pin-tries.ts';
import { noteReissue } from './reissue.ts';
import { hasEnded, statusGiven } from './status.ts';

/** The answer to an update that must leave a lost or stolen card as it is. Undefined if it may go ahead. */
export function keptLoss(before: Card['status'], { keepsLoss, status }: FileUpdate): Result | undefined {
  if (!keepsLoss || !isLoss(before)) return undefined;
  return status === 'active' ? statusRefusals[before] : 'acknowledged';
}

/** What a peer's file update makes of a card. A PIN that came with it is tried like any other. */
export function updateCard(
  before: Card,
  update: FileUpdate,
  product: Product,
  verdicts: Verdicts,
  nowMs: number,
): Screening {
  const { status, record } = update;
  if (hasEnded(before) && (status === 'active' || record || update.resetsPinTries))
    return { card: before, refusal: statusRefusals[before.status] };
  const kept = keptLoss(before.status, update);
  if (kept) return { card: before, refusal: kept === 'acknowledged' ? undefined : kept };
  const { card, refusal } = countPinTry({ type: 'verification' }, before, product, verdicts);
  if (refusal) return { card, refusal };
  const after = {
    ...card,
    status: status ? statusGiven(card, status) : card.status,
    wrongPins: update.resetsPinTries ? 0 : card.wrongPins,
    expiry: record?.expiry ?? card.expiry,
    sequence: record?.sequence ?? card.sequence,
    serviceCode: record?.serviceCode ?? card.serviceCode,
  };
  return { card: noteReissue(before, after, nowMs) };
}
