import { describe, expect, it } from 'vitest';
import { sampleCards } from '../../../../cli/demo/cards.ts';
import { loadCards } from '../../../../cli/demo/load-cards.ts';
import { passesLuhn } from '../../../../shared/cards/card-file/pan.ts';
import { monthsAfter } from '../../../../shared/cards/expiry-months.ts';
import { numberRangeOf } from '../../../../shared/cards/issuing/number-range.ts';
import { demoConfig } from '../../../../shared/config/demo.ts';
import { productSchema } from '../../../../shared/config/product.ts';
import { parseConfig } from '../../../../shared/config/read-config.ts';
import { importCards } from '../../../../shared/operations/cards/import-cards.ts';
import { issueCard } from '../../../../shared/operations/cards/issue-card.ts';
import { cardRow } from '../../../support/card-files.ts';
import { operatorOf } from '../../../support/operations.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';

const pansOf = (range) => Array.from({ length: Number(range.size) }, (_, index) => range.panAt(BigInt(index)));

describe("a product's range", () => {
  const rangeOf = (own, others = {}, routes = []) => numberRangeOf({ products: { own, ...others }, routes }, own);
  const short = (...panPrefixes) => ({ panPrefixes, issuing: { panLength: 13 } });

  it('has each number once, with its check digit', () => {
    const pans = pansOf(rangeOf(short('4222222222', '42222222222', '4111111111')));

    expect([pans.length, new Set(pans).size]).toEqual([200, 200]);
    expect(pans.every((pan) => pan.length === 13 && passesLuhn(pan))).toBe(true);
    expect(pans).toContain('4222222222222');
  });

  it('leaves out what another product or a route takes', () => {
    const others = {
      wider: short('4'),
      narrower: short('4222222221'),
      own2: { panPrefixes: [], issuing: { panPrefixes: ['4222222223'] } },
    };
    const routes = [
      { panPrefixes: ['4222222225'], to: 'visa' },
      { panPrefixes: ['42222222257'], to: 'ledger' },
    ];
    const pans = pansOf(rangeOf(short('422222222'), others, routes));

    expect(pans).toHaveLength(710);
    expect(pans.filter((pan) => /^422222222(1|3|5[^7])/.test(pan))).toEqual([]);
  });

  it("on a demo host has none of the demo's own cards", () => {
    const config = parseConfig(demoConfig, 'the demo');
    for (const { pan } of [...Object.values(sampleCards), ...loadCards(1)]) {
      const own = { panPrefixes: [], issuing: { panPrefixes: [pan.slice(0, 10)] } };
      expect([numberRangeOf(config, own).size, numberRangeOf({ ...config, demo: false }, own).size]).toEqual([
        0n,
        100_000n,
      ]);
    }
  });

  it('must leave a digit to draw', () => {
    expect(productSchema.safeParse({ issuing: { panPrefixes: ['4'.repeat(15)] } }).success).toBe(false);
  });
});

describe('issuing from a range', () => {
  async function hostWith(prefix, more = {}) {
    const host = memoryPipeline({ products: { small: { issuing: { panPrefixes: [prefix], ...more } } } });
    const { config } = host.ports;
    const order = { product: 'small', type: 'virtual', account: await host.addCard(0) };
    const { attempt } = operatorOf(host);
    return {
      ...host,
      pans: pansOf(numberRangeOf(config, config.products.small)),
      issue: () => attempt(issueCard, order),
    };
  }

  it('gives each number to one of those who race for it, and then says that it is full', async () => {
    const host = await hostWith('40000099999999999', { panLength: 19, validityMonths: 1 });
    const results = await Promise.all(Array.from({ length: 12 }, host.issue));
    const cards = results.flatMap(({ value }) => value ?? []);

    expect(cards.map(({ id }) => id).sort()).toEqual(host.pans.map(host.vault.cardId).sort());
    expect(cards[0]).toMatchObject({ expiry: '2701', serviceCode: '101' });
    expect(results.flatMap(({ refusal }) => refusal?.code ?? [])).toEqual(['range-full', 'range-full']);
  });

  it('finds the last numbers of a thousand', async () => {
    const host = await hostWith('400000999999');
    const free = [0, 1, 500, 998, 999].map((index) => host.pans[index]);
    const rows = host.pans.filter((pan) => !free.includes(pan)).map((pan) => cardRow({ pan, account: 'all' }));
    await importCards(rows, { table: host.table, vault: host.vault, nowMs: 1 });
    const ids = [];
    for (const _ of free) ids.push((await host.issue()).value.id);

    expect(ids.sort()).toEqual(free.map(host.vault.cardId).sort());
    expect((await host.issue()).refusal.message).toMatch(/all 1,000 numbers/);
  });
});

it.each([
  ['2612', 1, '2701'],
  ['2601', 11, '2612'],
  ['9906', 36, '9912'],
])('%s and %i months is %s', (expiry, months, later) => {
  expect(monthsAfter(expiry, months)).toBe(later);
});
