import * as z from 'zod';
import { countVouchers, listSoldVouchers } from '../../shared/operations/terminals/sold-vouchers.ts';
import { loadVouchers, voucherSchema } from '../../shared/operations/terminals/vouchers.ts';
import { route } from '../route.ts';
import { pageOfAll, pageQuery, pageView } from '../schemas.ts';

const stockView = z
  .object({ biller: z.string(), product: z.string(), left: z.int(), givenOut: z.int() })
  .meta({ id: 'VoucherStock' });

const soldView = z
  .object({ serial: z.string(), transactionId: z.string(), paid: z.boolean() })
  .meta({ id: 'SoldVoucher' });

export const voucherRoutes = [
  route({
    method: 'get',
    path: '/v1/links/{link}/vouchers',
    summary: 'List the stock of each product of vouchers',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(stockView),
    run: async ({ params, query }, perform) =>
      pageOfAll(
        'voucher-stock',
        query,
        await perform(countVouchers, params),
        (each) => `${each.biller}|${each.product}`,
      ),
  }),
  route({
    method: 'post',
    path: '/v1/links/{link}/vouchers',
    summary: 'Add vouchers to the stock. One that was ever loaded is not added again',
    access: 'admin',
    cardData: true,
    body: z.strictObject({ vouchers: z.array(voucherSchema).min(1).max(1_000) }),
    response: z.object({ added: z.int(), known: z.int() }),
    run: ({ params, body }, perform) => perform(loadVouchers, { ...params, ...body }),
  }),
  route({
    method: 'get',
    path: '/v1/links/{link}/vouchers/sold',
    summary: "List a product's vouchers that were given out, and whether each is paid for",
    access: 'viewer',
    query: z.strictObject({ ...pageQuery, biller: z.string(), product: z.string() }),
    response: pageView(soldView),
    run: ({ params, query }, perform) => perform(listSoldVouchers, { ...params, ...query }),
  }),
];
