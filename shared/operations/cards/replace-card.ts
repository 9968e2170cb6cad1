import * as z from 'zod';
import { moveMemberToCard } from '../../banking/move-to-card.ts';
import { limitsUse } from '../../cards/card.ts';
import { cardRef } from '../../cards/card-items.ts';
import { isLoss } from '../../cards/loss.ts';
import { withScriptsEnded } from '../../cards/status.ts';
import { inheritanceOf, withoutInheritance } from '../../cards/succession.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { operation } from '../operation.ts';
import { oneCardSchema, refuseEnded } from './change-card.ts';
import { describeCard } from './describe-card.ts';
import { findCard } from './find-card.ts';
import { issueIn } from './issue-card.ts';
import { addressInput } from './update-card.ts';

/** Ends a card and gives its replacement. The stored PIN value and address are bound to the old number, so they stay behind. */
export const replaceCard = operation(
  oneCardSchema.extend({
    /** Each is the old card's if not given. */
    product: z.string().min(1).optional(),
    type: z.enum(['virtual', 'physical']).optional(),
    address: addressInput.optional(),
  }),
  async (ports, by, { card: name, product, type, address }) => {
    const vault = await ports.vault();
    return transact(ports.table, async (unit) => {
      const card = await findCard(unit, vault, name);
      refuseEnded(card);
      const old = describeCard(ports.config, card);
      if (old.isUsed) throw conflict('card-used', 'the single-use card has been used: issue another');
      if (type && limitsUse(card)) {
        throw conflict('type-fixed', `a ${old.type} card is replaced by one of the same type`, { property: 'type' });
      }
      const replacement = await issueIn(ports, unit, by, {
        ...inheritanceOf(card),
        product: product ?? old.product,
        type: type ?? old.type,
        accountId: card.accountId,
        savingsAccountId: card.savingsAccountId,
        name: card.name,
        memo: card.memo,
        replaces: card.id,
        address,
      });
      const [status, replacedBy] = [isLoss(card.status) ? card.status : 'closed', replacement.id] as const;
      unit.put(cardRef(card.id), { ...withScriptsEnded(withoutInheritance(card)), status, replacedBy });
      const detail = { from: card.status, to: status, replacedBy };
      writeAuditRecord(unit, { ...by, action: 'cards replace', subject: card.id, detail });
      await moveMemberToCard(unit, card.id, { cardId: replacedBy, encryptedPan: replacement.encryptedPan });
      return describeCard(ports.config, replacement);
    });
  },
);
