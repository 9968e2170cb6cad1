import * as z from 'zod';
import { numberRangeOf } from '../../cards/issuing/number-range.ts';
import type { Config } from '../../config/config.ts';
import { issuingOf } from '../../config/issuing.ts';
import type { Product } from '../../config/product.ts';
import { shownName, shownNames, storedName } from '../../config/stored-names.ts';
import { notFound } from '../../platform/refusal.ts';
import { operation } from '../operation.ts';
import { pageInput, paging } from '../paging.ts';

/** `stored` is the name that its cards and rules are filed under. */
export function findProduct({ products }: Config, name: string): { stored: string; product: Product } {
  const stored = storedName(products, name);
  const product = Object.hasOwn(products, stored) ? products[stored] : undefined;
  if (product) return { stored, product };
  throw notFound('product-not-found', `expected one of ${shownNames(products).join(', ')}`, { property: 'product' });
}

const describeProduct = (config: Config, stored: string, product: Product) => ({
  name: shownName(config.products, stored),
  ...issuingOf(product),
  retired: product.retired === true,
  canIssue: !product.retired && numberRangeOf(config, product).size > 0n,
  hasPin: product.pin !== undefined,
  hasCvv: product.cvv !== undefined,
  hasChip: product.chip !== undefined,
});
export type ShownProduct = ReturnType<typeof describeProduct>;

export const showProduct = operation(z.strictObject({ product: z.string() }), async ({ config }, _by, input) => {
  const { stored, product } = findProduct(config, input.product);
  return describeProduct(config, stored, product);
});

/** Products come from the configuration and have no age, so they are listed by name. */
export const listProducts = operation(z.strictObject(pageInput), async ({ config }, _by, page) => {
  const all = Object.entries(config.products).map(([stored, product]) => describeProduct(config, stored, product));
  return paging('products', page).pageAmong(all, ({ name }) => name);
});
