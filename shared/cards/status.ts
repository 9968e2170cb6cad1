import type { CardStatus } from '../model/service-request.ts';
import type { Card } from './card.ts';
import { isLoss, keepingLoss } from './loss.ts';
import { cancel } from './script-queue.ts';

/** Closed or replaced. A replaced card that was lost or stolen keeps that status, which tells an acceptor more. */
export const hasEnded = ({ status, replacedBy }: Card): boolean => status === 'closed' || replacedBy !== undefined;

/**
 * The status of a card that an operator, a file or a peer wants to have `wanted`. Each of them goes through here, so
 * none brings back a card that has ended, and lifting a block activates no card.
 */
export function statusGiven(card: Card, wanted: CardStatus): Card['status'] {
  if (hasEnded(card)) return isLoss(card.status) && isLoss(wanted) ? wanted : card.status;
  if (wanted === 'active' && card.awaitsActivation) return 'inactive';
  return keepingLoss(card.status, wanted);
}

/** For a card that ends. A script that blocks its chip is still worth sending, but a new PIN is erased. */
export const withScriptsEnded = (card: Card): Card =>
  card.scripts ? { ...card, scripts: cancel(card.scripts, ({ command }) => !command.startsWith('block-')) } : card;
