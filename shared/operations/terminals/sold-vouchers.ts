import * as z from 'zod';
import { readTransaction } from '../../ledger/transactions.ts';
import { notFound } from '../../platform/refusal.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { isPaidInFull } from '../../terminals/bill-payment/voucher-sales.ts';
import { readSold, readStock } from '../../terminals/vouchers/voucher-stock.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';
import { onLinkSchema, terminalLink } from './terminal-link.ts';
import { shelvesOf } from './vouchers.ts';

// These give what `showVoucherStock` does, without reading every sale at once.

/** For each stocked product, how many vouchers are left and how many were given out, whether paid for or not. */
export const countVouchers = operation(onLinkSchema, async ({ table, config }, _by, input) => {
  const unit = new UnitOfWork(table);
  const shelves = await shelvesOf(table, terminalLink(config, input.link).link);
  return Promise.all(
    shelves.map(async (shelf) => {
      const { loaded, sold } = await readStock(unit, shelf);
      return { biller: shelf.biller, product: shelf.product, left: loaded - sold, givenOut: sold };
    }),
  );
});

/** Lists the vouchers of a product that were given out, newest first, by serial and without their codes. */
export const listSoldVouchers = operation(
  onLinkSchema.extend({ ...pageInput, biller: z.string(), product: z.string() }),
  async ({ table, config }, _by, { link: named, biller, product, ...request }) => {
    const { link } = terminalLink(config, named);
    const shelf = (await shelvesOf(table, link)).find((each) => each.biller === biller && each.product === product);
    if (!shelf)
      throw notFound('voucher-product-not-found', 'the link has no stocked product of that biller with that id');
    const unit = new UnitOfWork(table);
    const { after, pageOf } = paging(`vouchers#${link}#${biller}#${product}`, request, /^\d{1,12}$/);
    const end = Math.min((await readStock(unit, shelf)).sold, Number(after ?? Number.POSITIVE_INFINITY));
    const page = pageOf(
      Array.from({ length: Math.min(end, request.limit + 1) }, (_, index) => end - 1 - index),
      String,
    );
    const sold = page.data.map(async (number) => {
      const { serial, transactionId } = await readSold(unit, shelf, number);
      return { serial, transactionId, paid: isPaidInFull(await readTransaction(unit, link, transactionId)) };
    });
    return { ...page, data: await Promise.all(sold) };
  },
);
