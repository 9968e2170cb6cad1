import * as z from 'zod';
import { readTransaction } from '../../ledger/transactions.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { invalid } from '../../platform/refusal.ts';
import type { Table } from '../../platform/table/table.ts';
import { transact, UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { isPaidInFull } from '../../terminals/bill-payment/voucher-sales.ts';
import { readVoucher } from '../../terminals/terminal-file/voucher-file.ts';
import { addVouchers, readStock, type Shelf, soldVouchers } from '../../terminals/vouchers/voucher-stock.ts';
import { operation } from '../operation.ts';
import { onLinkSchema, terminalLink } from './terminal-link.ts';
import { readTables } from './terminal-tables.ts';

/** With their marks, the stock and an audit record, so many vouchers fit in one commit. */
const vouchersPerCommit = 45;

async function stockOf(table: Table, shelf: Shelf) {
  const unit = new UnitOfWork(table);
  const [{ loaded, sold }, taken] = await Promise.all([
    readStock(unit, shelf),
    Array.fromAsync(soldVouchers(table, shelf)),
  ]);
  const sales = await Promise.all(taken.map(({ transactionId }) => readTransaction(unit, shelf.link, transactionId)));
  const paid = sales.map(isPaidInFull);
  const unpaid = taken.filter((_, at) => !paid[at]).map(({ serial }) => serial);
  return { biller: shelf.biller, product: shelf.product, left: loaded - sold, sold: sold - unpaid.length, unpaid };
}

export async function shelvesOf(table: Table, link: string): Promise<Shelf[]> {
  const { billers = [] } = await readTables(table, link);
  return billers.flatMap(({ id: biller, products }) =>
    products.filter(({ stocked }) => stocked).map(({ id: product }) => ({ link, biller, product })),
  );
}

/** For each stocked product: how many vouchers are left and sold, and the serials of those given out but not paid for. */
export const showVoucherStock = operation(onLinkSchema, async ({ table, config }, _by, input) => {
  const shelves = await shelvesOf(table, terminalLink(config, input.link).link);
  return Promise.all(shelves.map((shelf) => stockOf(table, shelf)));
});

/** `token` is the voucher's secret code. */
export const voucherSchema = z.strictObject({
  biller: z.string(),
  product: z.string(),
  serial: z.string(),
  token: z.string(),
});

/** Adds vouchers to the stock. One that was ever loaded before is counted as `known`, and not added again. */
export const loadVouchers = operation(
  onLinkSchema.extend({ vouchers: z.array(voucherSchema) }),
  async (ports, by, input) => {
    const { link } = terminalLink(ports.config, input.link);
    const [{ billers = [] }, vault] = await Promise.all([readTables(ports.table, link), ports.vault()]);
    const rows = input.vouchers.map((voucher) => readVoucher((column) => voucher[column], billers));
    // Two equal codes in one commit would both look new, and so be sold twice.
    if (new Set(rows.map(({ biller, token }) => `${biller}|${token}`)).size < rows.length) {
      throw invalid('voucher-listed-twice', 'a voucher is listed twice', { property: 'vouchers' });
    }
    let added = 0;
    for (const ofProduct of Map.groupBy(rows, ({ biller, product }) => `${biller}|${product}`).values()) {
      for (let start = 0; start < ofProduct.length; start += vouchersPerCommit) {
        const some = ofProduct.slice(start, start + vouchersPerCommit);
        const [{ biller, product } = { biller: '', product: '' }] = some;
        added += await transact(ports.table, async (unit) => {
          const count = await addVouchers(unit, vault, { link, biller, product }, some);
          const detail = { biller, product, count };
          if (count > 0) writeAuditRecord(unit, { ...by, action: 'terminals tokens', subject: link, detail });
          return count;
        });
      }
    }
    return { added, known: rows.length - added };
  },
);
