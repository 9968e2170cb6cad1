import * as z from 'zod';
import { currencySettingSchema } from '../shared/model/currency.ts';
import { type PageRequest, paging } from '../shared/operations/paging.ts';

export { currencyText, minorText, moneyView, toMoneyView } from '../shared/model/money-view.ts';

// A schema whose name ends in `Input` reads a request, and gives what operations take. The others describe replies.

/** Above zero, and no larger than ISO 8583 can carry. */
export const amountInput = z
  .string()
  .regex(/^[1-9]\d{0,11}$/, 'expected minor units above zero, as a string of up to 12 digits')
  .transform((text) => BigInt(text))
  .meta({ description: 'Minor units, such as "1250" for 12.50 USD.' });

export const currencyInput = currencySettingSchema.meta({ description: 'An ISO 4217 code.', examples: ['USD', '840'] });

export const timeText = z.iso.datetime();

export const toTimeText = (atMs: number): string => new Date(atMs).toISOString();

export const toTimeOrNull = (atMs: number | undefined): string | null => (atMs === undefined ? null : toTimeText(atMs));

/** Gives milliseconds since 1970. */
export const timeInput = z.iso.datetime({ offset: true }).transform((text) => Date.parse(text));

export const mostPerPage = 1_000;

/** The properties that the query of every list has. */
export const pageQuery = {
  limit: z.coerce.number<number>().int().min(1).max(mostPerPage).default(100),
  cursor: z.string().max(4_096).optional(),
};

export const pageView = <Item extends z.ZodType>(item: Item) =>
  z.object({ data: z.array(item), nextCursor: z.string().nullable() });

/** Pages a list that is small enough to be read whole, in the order of `positionOf`. */
export const pageOfAll = <Item>(
  list: string,
  query: PageRequest,
  all: readonly Item[],
  positionOf: (item: Item) => string,
) => paging(list, query).pageAmong(all, positionOf);

/** For a list that the items of an earlier release join only by a migration. */
export const migratedPageView = <Item extends z.ZodType>(item: Item) =>
  pageView(item).extend({
    migrationPending: z.boolean().optional().meta({ description: 'Items of an earlier release may be missing.' }),
  });

export const toPageView = <Item, View>(
  {
    data,
    nextCursor,
    ...rest
  }: { readonly data: readonly Item[]; readonly nextCursor: string | null; readonly migrationPending?: boolean },
  toView: (item: Item) => View,
) => ({ data: data.map((item) => toView(item)), nextCursor, ...rest });
