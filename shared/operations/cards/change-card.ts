import * as z from 'zod';
import type { Card } from '../../cards/card.ts';
import { cardRef } from '../../cards/card-items.ts';
import { isLoss } from '../../cards/loss.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { noteReissue } from '../../cards/reissue.ts';
import { hasEnded } from '../../cards/status.ts';
import { type AuditRecord, type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { describeCard } from './describe-card.ts';
import { cardNameSchema, findCard } from './find-card.ts';

export const oneCardSchema = z.strictObject({ card: cardNameSchema });

interface CardChange {
  readonly after: Card;
  readonly detail: AuditRecord['detail'];
}

/** Gives undefined if the card is already as wanted. */
type Edit = (
  card: Card,
  work: { unit: UnitOfWork; vault: PanVault },
) => CardChange | undefined | Promise<CardChange | undefined>;

/** Commits a change to a card together with its audit record. */
export async function changeCard(ports: HostPorts, record: AuditStamp & { action: string }, name: string, edit: Edit) {
  const vault = await ports.vault();
  return transact(ports.table, async (unit) => {
    const card = await findCard(unit, vault, name);
    const change = await edit(card, { unit, vault });
    if (change) {
      unit.put(cardRef(card.id), noteReissue(card, change.after, record.atMs));
      writeAuditRecord(unit, { ...record, subject: card.id, detail: change.detail });
    }
    return describeCard(ports.config, change?.after ?? card);
  });
}

export function refuseEnded(card: Card): void {
  if (card.replacedBy !== undefined) throw conflict('card-replaced', `the card was replaced by ${card.replacedBy}`);
  if (hasEnded(card)) throw conflict('card-closed', 'the card is closed for good');
}

export function refuseEndedOrLost(card: Card): void {
  refuseEnded(card);
  if (isLoss(card.status)) throw conflict(`card-${card.status}`, `the card is reported ${card.status}: replace it`);
}
