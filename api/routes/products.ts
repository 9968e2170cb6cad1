import * as z from 'zod';
import { listProducts, showProduct } from '../../shared/operations/products/products.ts';
import { route } from '../route.ts';
import { pageQuery, pageView } from '../schemas.ts';

const productView = z
  .object({
    name: z.string(),
    panPrefixes: z.array(z.string()).readonly().meta({ description: 'The range from which it issues.' }),
    panLength: z.int(),
    validityMonths: z.int(),
    serviceCode: z.string(),
    retired: z.boolean(),
    canIssue: z.boolean().meta({ description: 'It has a range and is not retired. The range may still be full.' }),
    hasPin: z.boolean(),
    hasCvv: z.boolean(),
    hasChip: z.boolean(),
  })
  .meta({ id: 'Product' });

export const productRoutes = [
  route({
    method: 'get',
    path: '/v1/products',
    summary: 'List the card products, by name',
    access: 'viewer',
    query: z.strictObject(pageQuery),
    response: pageView(productView),
    run: ({ query }, perform) => perform(listProducts, query),
  }),
  route({
    method: 'get',
    path: '/v1/products/{name}',
    summary: 'Show a card product',
    access: 'viewer',
    response: productView,
    run: ({ params }, perform) => perform(showProduct, { product: params.name }),
  }),
];
