import * as z from 'zod';
import type { PanVault } from '../cards/pan-vault.ts';
import { type MemberRecord, memberRecordSchema } from '../model/banking.ts';
import { toJson } from '../model/money.ts';
import { notFound } from '../platform/refusal.ts';
import { directory } from '../platform/table/directory.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { type Member, memberSchema } from './member.ts';

export const members = itemKind('member', memberSchema);
export const memberRef = (id: string) => members.at(`member#${id}`);
export const memberDirectory = directory('members');

const cardholders = itemKind('card-member', z.object({ memberId: z.string() }));
export const cardholderRef = (cardId: string) => cardholders.at(`card#${cardId}`);

/** Encrypted, since a member's number with a biller may be that of a card. */
const folders = itemKind('member-records', z.object({ lastNumber: z.int(), encrypted: z.string() }));
const folderRef = (id: string) => folders.at(`member#${id}`);

interface Folder {
  readonly lastNumber: number;
  readonly records: readonly MemberRecord[];
}

export async function readRecords(unit: UnitOfWork, vault: PanVault, id: string): Promise<Folder> {
  const folder = await unit.read(folderRef(id));
  const records = folder ? JSON.parse(vault.decrypt(folder.encrypted, id)) : [];
  return { lastNumber: folder?.lastNumber ?? 0, records: z.array(memberRecordSchema).parse(records) };
}

export function writeRecords(unit: UnitOfWork, vault: PanVault, id: string, { lastNumber, records }: Folder): void {
  unit.put(folderRef(id), { lastNumber, encrypted: vault.encrypt(toJson(records), id) });
}

export const accessCodeDigest = (vault: PanVault, id: string, code: string): string =>
  vault.digest('access-code', id, code);

export async function findMember(unit: UnitOfWork, id: string): Promise<Member> {
  const member = await unit.read(memberRef(id));
  if (!member) throw notFound('member-not-found', `there is no member ${id}`);
  return member;
}
