import * as z from 'zod';
import { readMemberId } from '../../banking/enrolment.ts';
import { isAccessCode, type Member } from '../../banking/member.ts';
import {
  accessCodeDigest,
  findMember,
  memberDirectory,
  memberRef,
  members,
  readRecords,
} from '../../banking/member-items.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import type { HostPorts } from '../../cards/ports.ts';
import type { MemberRecord } from '../../model/banking.ts';
import { maskFreeText } from '../../model/free-text.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { invalid } from '../../platform/refusal.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { directoryPage } from '../directory-page.ts';
import { operation } from '../operation.ts';
import { pageInput } from '../paging.ts';
import type { ListPorts } from '../ports.ts';

/** A member's number with a biller may be that of a card, so the text of their records is masked. */
function maskedRecord({ instruction, ...record }: MemberRecord): MemberRecord {
  const texts = Object.entries(instruction).flatMap(([name, value]) =>
    typeof value === 'string' ? [[name, maskFreeText(value)]] : [],
  );
  return { ...record, instruction: { ...instruction, ...Object.fromEntries(texts) } };
}

const stateOf = (code: Member['accessCode']): 'none' | 'temporary' | 'set' =>
  code ? (code.temporary ? 'temporary' : 'set') : 'none';

async function describeMember(unit: UnitOfWork, vault: PanVault, { id, name, accounts, accessCode }: Member) {
  const { records } = await readRecords(unit, vault, id);
  return {
    id,
    name,
    accessCode: stateOf(accessCode),
    accounts: accounts.map(({ encryptedPan: _, ...account }) => account),
    records: records.map(maskedRecord).map(({ instruction, ...record }) => ({ ...record, ...instruction })),
  };
}

export async function readMemberView({ table, vault }: HostPorts, id: string) {
  const unit = new UnitOfWork(table);
  return describeMember(unit, await vault(), await findMember(unit, id));
}

export const showMember = operation(z.strictObject({ member: z.string() }), (ports, _by, { member }) =>
  readMemberView(ports, readMemberId(member)),
);

/** Lists the members by id. */
export const listMembers = operation(z.strictObject(pageInput), async (ports: ListPorts, _by, request) => {
  const listed = { directory: memberDirectory, kind: members, refOf: memberRef };
  const page = await directoryPage(ports, { ...listed, idOf: ({ id }) => id }, request);
  const [unit, vault] = [new UnitOfWork(ports.table), await ports.vault()];
  // In groups, so that a long page does not send the table thousands of reads at once.
  const groups = await Array.fromAsync(inGroups(page.data, 100), (group) =>
    Promise.all(group.map((member) => describeMember(unit, vault, member))),
  );
  return { ...page, data: groups.flat() };
});

export async function resetAccessCode(unit: UnitOfWork, vault: PanVault, id: string, code: string, by: AuditStamp) {
  if (!isAccessCode(code)) {
    throw invalid('invalid-access-code', 'an access code has 4 to 128 characters of ISO 8859-1', { property: 'code' });
  }
  const accessCode = { digest: accessCodeDigest(vault, id, code), temporary: true };
  unit.put(memberRef(id), { ...(await findMember(unit, id)), accessCode, misses: undefined });
  writeAuditRecord(unit, { ...by, action: 'members set-code', subject: id });
}

/** Sets a temporary access code, which the member is asked to change. It also ends a lockout. */
export const setAccessCode = operation(
  z.strictObject({ member: z.string(), code: z.string() }),
  async (ports, by, { member, code }) => {
    const [id, vault] = [readMemberId(member), await ports.vault()];
    await transact(ports.table, (unit) => resetAccessCode(unit, vault, id, code, by));
    return readMemberView(ports, id);
  },
);
