import * as z from 'zod';
import type { Card } from '../../cards/card.ts';
import { cardRef } from '../../cards/card-items.ts';
import { accountCardsPartition, lastFourList } from '../../cards/listing.ts';
import { cardRegister } from '../../cards/new-cards.ts';
import type { HostPorts } from '../../cards/ports.ts';
import type { Key, Table } from '../../platform/table/table.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountNameSchema, findAccount } from '../accounts/find-account.ts';
import { listOldCards } from '../migration/card-steps.ts';
import { pendingMigration } from '../migration/unlisted.ts';
import { operation } from '../operation.ts';
import { type Page, pageInput, paging } from '../paging.ts';
import { readPage, registerPage } from '../register-page.ts';
import { describeCard } from './describe-card.ts';

export const lastFourInput = z.string().regex(/^\d{4}$/, 'expected 4 digits');

const listSchema = z.strictObject({
  ...pageInput,
  account: accountNameSchema.optional(),
  lastFour: lastFourInput.optional(),
});

/** A position is a listing's sort key: a time, then a card's id. */
const positionPattern = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z#/;
const timeOf = (position: string) => Date.parse(position.slice(0, position.indexOf('#'))) || 0;

async function ofAccount(table: Table, partition: string, count: number, after?: string): Promise<string[]> {
  const found: string[] = [];
  for await (const { sk } of table.query(partition, { descending: true, after, pageSize: Math.min(count, 1_000) })) {
    if (found.push(sk) >= count) break;
  }
  return found;
}

/** The index leaves ties unordered, so the cards of one millisecond are read together. */
async function endingIn(
  table: Table,
  lastFour: string,
  count: number,
  after: string | undefined,
  isWanted: (key: Key) => boolean,
) {
  const found: string[] = [];
  const untilMs = after === undefined ? Number.MAX_SAFE_INTEGER : timeOf(after);
  for await (const key of table.due(lastFourList(lastFour), untilMs, { newestFirst: Math.min(count + 1, 1_000) })) {
    if (found.length >= count && timeOf(key.sk) < timeOf(found.at(-1) ?? '')) break;
    if (isWanted(key) && (after === undefined || key.sk < after)) found.push(key.sk);
  }
  return found.sort().reverse();
}

async function cardPage({ table, vault }: HostPorts, request: z.infer<typeof listSchema>): Promise<Page<Card>> {
  const { account, lastFour, limit } = request;
  if (account === undefined && lastFour === undefined) return registerPage(table, cardRegister, request, cardRef);
  const accountId = account && (await findAccount(new UnitOfWork(table), await vault(), account)).id;
  const partition = accountCardsPartition(accountId ?? '');
  const { after, pageOf } = paging(`cards ${lastFour ?? ''} ${accountId ?? ''}`, request, positionPattern);
  const positions = await (lastFour === undefined
    ? ofAccount(table, partition, limit + 1, after)
    : endingIn(table, lastFour, limit + 1, after, ({ pk }) => accountId === undefined || pk === partition));
  const found = positions.map((position) => ({ position, id: position.slice(position.indexOf('#') + 1) }));
  return readPage(
    table,
    pageOf(found, ({ position }) => position),
    cardRef,
  );
}

/** Newest first. The list by last four digits comes from the table's index, so it may lag by a moment. */
export const listCards = operation(listSchema, async (ports, _by, request) => {
  const pending = await pendingMigration(ports.table, listOldCards);
  const page = await cardPage(ports, request);
  return { ...page, ...pending, data: page.data.map((card) => describeCard(ports.config, card)) };
});
