import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import type { Member } from './member.ts';
import { cardholderRef, memberRef } from './member-items.ts';

type Booked = Pick<Member['accounts'][number], 'cardId' | 'encryptedPan'>;

/** The ledger books a member's orders by card, so they follow a card to its replacement. */
export async function moveMemberToCard(unit: UnitOfWork, fromCardId: string, to: Booked): Promise<void> {
  const holder = await unit.read(cardholderRef(fromCardId));
  const member = holder && (await unit.read(memberRef(holder.memberId)));
  if (!member) return;
  const accounts = member.accounts.map((held) => (held.cardId === fromCardId ? { ...held, ...to } : held));
  unit.put(memberRef(member.id), { ...member, accounts });
  unit.put(cardholderRef(to.cardId), { memberId: member.id });
}
