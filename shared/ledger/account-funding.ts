import type { Card } from '../cards/card.ts';
import { cardRef } from '../cards/card-items.ts';
import { accountCardsPartition } from '../cards/listing.ts';
import type { Config } from '../config/config.ts';
import type { Table } from '../platform/table/table.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';

export interface FundingReader {
  readonly config: Config;
  readonly table: Table;
  readonly unit: UnitOfWork;
}

const mostCards = 25;

export const isExternal = (config: Config, card: Card): boolean =>
  config.products[card.product]?.funding === 'external';

/**
 * Whether money that is paid to an account belongs in the issuer's own books, since none of its newest cards could spend
 * it here. Closed cards count only if there is no other.
 */
export async function isExternalAccount({ config, table, unit }: FundingReader, accountId: string): Promise<boolean> {
  if (!Object.values(config.products).some(({ funding }) => funding === 'external')) return false;
  const ids: string[] = [];
  for await (const { sk } of table.query(accountCardsPartition(accountId), { descending: true, pageSize: mostCards })) {
    if (ids.push(sk.slice(sk.indexOf('#') + 1)) >= mostCards) break;
  }
  const cards = (await Promise.all(ids.map((id) => unit.read(cardRef(id))))).flatMap((card) => card ?? []);
  const open = cards.filter(({ status, replacedBy }) => status !== 'closed' && replacedBy === undefined);
  return cards.length > 0 && (open.length > 0 ? open : cards).every((card) => isExternal(config, card));
}
