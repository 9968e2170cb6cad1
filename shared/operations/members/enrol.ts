import * as z from 'zod';
import { type Enrolment, readEnrolment } from '../../banking/enrolment.ts';
import { cardholderRef, memberDirectory, memberRef } from '../../banking/member-items.ts';
import { panIn } from '../../cards/card-file/pan.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import { isSameAccount } from '../../model/banking.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, invalid } from '../../platform/refusal.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { findCard } from '../cards/find-card.ts';
import { operation } from '../operation.ts';
import { readMemberView } from './members.ts';

const maxAccounts = 40;

export const enrolmentSchema = z.strictObject({
  member: z.string(),
  pan: z.string(),
  /** What the member calls the account, as TYPE/ID. */
  account: z.string(),
  /** Needed for a new member. */
  name: z.string().optional(),
  category: z.string().optional(),
  description: z.string().optional(),
});

export function enrolmentFrom(input: z.infer<typeof enrolmentSchema>): Enrolment {
  const [enrolment, pan] = [readEnrolment(input), panIn(input.pan)];
  if (!pan) throw invalid('invalid-pan', 'expected the number of a card', { property: 'pan' });
  return { ...enrolment, pan };
}

export async function enrol(unit: UnitOfWork, vault: PanVault, enrolment: Enrolment, by: AuditStamp): Promise<void> {
  const { id, pan, account } = enrolment;
  const { id: cardId, accountId } = await findCard(unit, vault, pan);
  const [before, holder] = await Promise.all([unit.read(memberRef(id)), unit.read(cardholderRef(cardId))]);
  const name = enrolment.name ?? before?.name;
  if (name === undefined) throw invalid('member-name-needed', 'a new member needs a name', { property: 'name' });
  if (holder && holder.memberId !== id)
    throw conflict('card-enrolled', `the card belongs to member ${holder.memberId}`);
  const accounts = before?.accounts ?? [];
  const clash = accounts.find((each) => isSameAccount(each, account) !== (each.accountId === accountId));
  if (clash) {
    throw conflict('account-enrolled', `the member has account ${clash.accountId} as ${clash.type}/${clash.id}`);
  }
  const held = { ...account, accountId, cardId, encryptedPan: vault.encrypt(pan, cardId) };
  const known = accounts.findIndex((each) => each.accountId === accountId);
  if (known < 0 && accounts.length >= maxAccounts) {
    throw conflict('too-many-accounts', `a member has ${maxAccounts} accounts at most`);
  }
  unit.put(memberRef(id), {
    ...before,
    id,
    name,
    accounts: known < 0 ? [...accounts, held] : accounts.with(known, held),
  });
  if (!before) unit.put(memberDirectory.entryRef(id), {});
  unit.put(cardholderRef(cardId), { memberId: id });
  writeAuditRecord(unit, { ...by, action: 'members add', subject: id, detail: { accountId, cardId } });
}

/** Gives a member a card's account, and creates the member if need be. Doing it again changes only the names. */
export const enrolMember = operation(enrolmentSchema, async (ports, by, input) => {
  const [enrolment, vault] = [enrolmentFrom(input), await ports.vault()];
  await transact(ports.table, (unit) => enrol(unit, vault, enrolment, by));
  return readMemberView(ports, enrolment.id);
});
