import * as z from 'zod';
import type { PanVault } from '../../cards/pan-vault.ts';
import { fittedKey, itemKind } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';

/** The vouchers of one product, which are numbered from 0 and sold in that order. */
export interface Shelf {
  readonly link: string;
  readonly biller: string;
  readonly product: string;
}

// No biller or product has a bar in its id.
const nameOf = ({ link, biller, product }: Shelf) => `${link}|${biller}|${product}`;

const stocks = itemKind('token-stock', z.object({ loaded: z.int(), sold: z.int() }));
const stockRef = (shelf: Shelf) => stocks.at(`token-stock#${nameOf(shelf)}`);

export const readStock = async (unit: UnitOfWork, shelf: Shelf) =>
  (await unit.read(stockRef(shelf))) ?? { loaded: 0, sold: 0 };

const vouchers = itemKind(
  'token',
  z.object({ serial: z.string(), encrypted: z.string(), transactionId: z.string().optional() }),
);
const partitionOf = (shelf: Shelf) => fittedKey(`tokens#${nameOf(shelf)}`);
const voucherRef = (shelf: Shelf, number: number) => vouchers.at(partitionOf(shelf), `${number}`.padStart(12, '0'));

/** There is one for each voucher ever loaded, on any link and for any product, so that none can be sold twice. */
const marks = itemKind('token-mark', z.object({ serial: z.string() }));

/** Adds those that were never loaded, and says how many. Each takes two writes of the commit. */
export async function addVouchers(
  unit: UnitOfWork,
  vault: PanVault,
  shelf: Shelf,
  given: readonly { serial: string; token: string }[],
): Promise<number> {
  const markRef = (token: string) => marks.at(`token-mark#${vault.digest('token', shelf.biller, token)}`);
  const [stock, known] = await Promise.all([
    readStock(unit, shelf),
    Promise.all(given.map(({ token }) => unit.read(markRef(token)))),
  ]);
  const fresh = given.filter((_, at) => !known[at]);
  for (const [at, { serial, token }] of fresh.entries()) {
    unit.put(markRef(token), { serial });
    unit.put(voucherRef(shelf, stock.loaded + at), { serial, encrypted: vault.encrypt(token, partitionOf(shelf)) });
  }
  if (fresh.length > 0) unit.put(stockRef(shelf), { ...stock, loaded: stock.loaded + fresh.length });
  return fresh.length;
}

/**
 * Marks the next vouchers as sold, and gives them in the clear. The caller has checked that the stock holds so many.
 */
export async function takeVouchers(
  unit: UnitOfWork,
  vault: PanVault,
  shelf: Shelf,
  { count, transactionId }: { count: number; transactionId: string },
): Promise<string[]> {
  const stock = await readStock(unit, shelf);
  unit.put(stockRef(shelf), { ...stock, sold: stock.sold + count });
  const taken = Array.from({ length: count }, async (_, at) => {
    const ref = voucherRef(shelf, stock.sold + at);
    const token = await unit.read(ref);
    if (!token) throw new Error(`token ${stock.sold + at} of ${nameOf(shelf)} is missing`);
    unit.put(ref, { ...token, transactionId });
    return vault.decrypt(token.encrypted, partitionOf(shelf));
  });
  return Promise.all(taken);
}

export async function* soldVouchers(table: Table, shelf: Shelf) {
  for await (const item of table.query(partitionOf(shelf))) {
    const { serial, transactionId } = vouchers.parse(item);
    if (transactionId === undefined) return;
    yield { serial, transactionId };
  }
}

/** `number` is below the stock's count of those sold. */
export async function readSold(unit: UnitOfWork, shelf: Shelf, number: number) {
  const { serial, transactionId } = (await unit.read(voucherRef(shelf, number))) ?? {};
  if (serial === undefined || transactionId === undefined)
    throw new Error(`token ${number} of ${nameOf(shelf)} is not sold`);
  return { serial, transactionId };
}
