import * as z from 'zod';
import { accountNameSchema, memberRecordSchema } from '../../shared/model/banking.ts';
import { enrolMember, enrolmentSchema } from '../../shared/operations/members/enrol.ts';
import { importMembers } from '../../shared/operations/members/import-members.ts';
import { listMembers, setAccessCode, showMember } from '../../shared/operations/members/members.ts';
import type { ValueOf } from '../../shared/operations/operation.ts';
import { route } from '../route.ts';
import { migratedPageView, minorText, moneyView, pageQuery, toMoneyView, toPageView } from '../schemas.ts';

const { instruction, ...entered } = memberRecordSchema.shape;
const [payee, payment, recurring, transfer, stop] = instruction.options;
const ordered = { ...entered, amount: moneyView };

const recordView = z.discriminatedUnion('kind', [
  payee.extend(entered),
  payment.extend(ordered),
  recurring.extend(ordered),
  transfer.extend(ordered),
  stop.omit({ minor: true }).extend({ ...entered, amountMinor: minorText }),
]);

const memberView = z
  .object({
    id: z.string(),
    name: z.string(),
    accessCode: z.enum(['none', 'temporary', 'set']),
    accounts: z.array(accountNameSchema.extend({ description: z.string(), accountId: z.string(), cardId: z.string() })),
    records: z.array(recordView),
  })
  .meta({ id: 'Member' });

const toMemberView = ({ records, ...member }: ValueOf<typeof showMember>) => ({
  ...member,
  records: records.map((record) => {
    if (record.kind === 'payee') return record;
    if (record.kind === 'stop') return { ...record, amountMinor: String(record.minor) };
    return { ...record, amount: toMoneyView(record.amount) };
  }),
});

// A member's records and card numbers are stored encrypted, so `card-data` serves all of these.
export const memberRoutes = [
  route({
    method: 'get',
    path: '/v1/members',
    summary: 'List the members of online banking, by id',
    access: 'viewer',
    cardData: true,
    query: z.strictObject(pageQuery),
    response: migratedPageView(memberView),
    run: async ({ query }, perform) => toPageView(await perform(listMembers, query), toMemberView),
  }),
  route({
    method: 'post',
    path: '/v1/members/import',
    summary: 'Enrol many members, or none if a row is bad',
    access: 'admin',
    cardData: true,
    body: z.strictObject({ rows: z.array(enrolmentSchema).min(1).max(100) }),
    response: z.object({ accounts: z.int(), members: z.int() }),
    run: ({ body }, perform) =>
      perform(importMembers, { rows: body.rows.map((row, index) => ({ ...row, line: index + 1 })) }),
  }),
  route({
    method: 'get',
    path: '/v1/members/{member}',
    summary: 'Show a member, with payees and scheduled orders',
    access: 'viewer',
    cardData: true,
    response: memberView,
    run: async ({ params }, perform) => toMemberView(await perform(showMember, params)),
  }),
  route({
    method: 'post',
    path: '/v1/members/{member}/accounts',
    summary: "Give a member a card's account, and create the member if need be",
    access: 'admin',
    cardData: true,
    body: enrolmentSchema.omit({ member: true }),
    response: memberView,
    run: async ({ params, body }, perform) => toMemberView(await perform(enrolMember, { ...params, ...body })),
  }),
  route({
    method: 'post',
    path: '/v1/members/{member}/access-code',
    summary: 'Set a temporary access code, which also ends a lockout',
    access: 'admin',
    cardData: true,
    body: setAccessCode.input.omit({ member: true }),
    response: memberView,
    run: async ({ params, body }, perform) => toMemberView(await perform(setAccessCode, { ...params, ...body })),
  }),
];
