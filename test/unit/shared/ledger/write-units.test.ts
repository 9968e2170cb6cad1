import { describe, expect, it } from 'vitest';
import { completionOf, hold, purchase } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';
import { billedTable, bytesOf } from '../../../support/write-units.ts';

/** Every field that a shop fills in, each at its full length. */
const inFull = {
  14: '4912',
  18: '5411',
  22: '012',
  32: '12345678901',
  37: '635512000042',
  42: 'MERCHANT0000001',
  43: 'THE CORNER SHOP OF TOWN  SPRINGFIELD  US',
};

/** The day is open, and the card unused. Ids are as long as the edge and an import make them. */
async function warmHost() {
  const { table, billOf } = billedTable();
  const host = memoryPipeline({ table });
  const pan = await host.addCard(10_000_000);
  await host.send(purchase(await host.addCard(100), 100));
  const send = (message) => {
    host.clock.nowMs += 1_000;
    const attempt = host.newAttempt();
    return billOf(() => host.send(message, { ...attempt, id: attempt.id.padStart(22, 'x') }));
  };
  return { host, pan, send };
}

describe('a keyed purchase', () => {
  it('keeps its journal entry and its transaction under 1 KB each', async () => {
    const { pan, send } = await warmHost();
    const { items } = await send(purchase(pan, 123_456, inFull));

    expect(items.map(({ kind }) => kind).sort()).toEqual(['account', 'journal', 'sheet', 'transaction']);
    expect(items.find(({ kind }) => kind === 'journal')).toMatchObject({ result: 'approved' });
    for (const item of items) expect(bytesOf(item), item.kind).toBeLessThanOrEqual(1_024);
  });

  it('takes 10 write units, from the first: four items, and the index for its statement line and its RRN', async () => {
    const { pan, send } = await warmHost();

    expect((await send(purchase(pan, 123_456, inFull))).units).toBe(10);
    expect((await send(purchase(pan, 123_456, inFull))).units).toBe(10);
  });

  it('takes two more once another card has used its account', async () => {
    const { host, pan, send } = await warmHost();
    const other = await host.addCard(10_000_000, { account: (await host.card(pan)).accountId });
    await send(purchase(pan, 100, inFull));

    expect((await send(purchase(other, 100, inFull))).units).toBe(12);
    expect((await send(purchase(pan, 100, inFull))).units).toBe(12);
  });
});

it('lists a decline, a hold and its completion for the units that the manual gives', async () => {
  const { pan, send } = await warmHost();
  const held = hold(pan, 5_000, inFull);
  const bills = [
    await send(purchase(pan, 99_000_000, inFull)),
    await send(held),
    await send(completionOf(held, 4_000, { fields: inFull })),
  ];

  expect(bills.map(({ units }) => units)).toEqual([13, 18, 27]);
});
