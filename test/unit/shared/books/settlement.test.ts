import { describe, expect, it } from 'vitest';
import { showTrialBalance } from '../../../../shared/operations/books/journal-export.ts';
import { showSettlement } from '../../../../shared/operations/books/settlement.ts';
import { apiOf } from '../../../support/api.ts';
import { bookkeeping } from '../../../support/books.ts';
import { busyBalances, busyBooks } from '../../../support/busy-books.ts';
import { ipmFile, presentment } from '../../../support/clearing-files.ts';
import { advice, purchase, reversalOf } from '../../../support/messages.ts';
import { operatorOf } from '../../../support/operations.ts';
import { figuresOn, memorySwitch } from '../../../support/switch.ts';
import { orders } from '../dialects/ledger-checks.ts';

describe("a day's settlement", () => {
  it("goes from gross to net, and the days' nets add up to the network's account", async () => {
    const { host, settlement } = await busyBooks();
    const [first, second] = [await settlement({ day: '2026-12-21' }), await settlement()];

    expect(first).toEqual({
      purchases: 12_000,
      cash: 4_000,
      refunds: -500,
      reversals: -2_000,
      fees: 200,
      chargeback: -70,
      net: 13_630,
    });
    expect(second).toEqual({
      purchases: 6_900,
      'counted-twice': -2_000,
      fees: 25,
      interchange: -33,
      chargeback: -400,
      net: 4_492,
    });
    expect(first.net + second.net).toBe(-busyBalances['Networks:Demo']);

    const api = await apiOf(host, { table: { ...host.table, scan: undefined } });
    expect((await api.get('/v1/settlements?link=demo')).body.data).toMatchObject([
      {
        ...{ link: 'demo', day: '2026-12-22', open: true, currencies: [{ grossMinor: '4900', netMinor: '4492' }] },
        files: [
          {
            records: 5,
            totals: [{ fileMinor: '6892', postedMinor: '6892', differenceMinor: '0', suspenseMinor: '900' }],
          },
        ],
      },
    ]);
    const { text } = await api.get('/v1/settlements/csv?link=demo');
    expect(text).toContain(
      '\ndemo,2026-12-22,USD,net,0.00,68.92,-24.00,44.92,\ndemo,2026-12-22,USD,file-total,,68.92,,,',
    );
  });

  it('shows what is still to be posted of a file', async () => {
    const { pan, accept, drain, perform } = await bookkeeping();
    const totals = async () => (await perform(showSettlement, { link: 'demo' }))[0].files[0].totals[0];
    await accept(await ipmFile([presentment(pan, 700)]));
    expect(await totals()).toMatchObject({ fileMinor: 700n, postedMinor: 0n, differenceMinor: 700n });
    await drain();
    expect(await totals()).toMatchObject({ postedMinor: 700n, differenceMinor: 0n });
  });

  it.each([...orders(['advice', 'file']), ['advice', 'file', 'reversal'], ['advice', 'reversal', 'file']])(
    'counts a sale once that comes as %s, %s',
    async (...order) => {
      const { host, pan, clear, settlement, balances } = await bookkeeping();
      const sale = advice(pan, 5_000, { 38: 'ABC123', 39: '00' });
      const steps = {
        advice: () => host.send(sale),
        reversal: () => host.send(reversalOf(sale)),
        file: () => clear(presentment(pan, 5_200, { approvalCode: 'ABC123' })),
      };
      for (const name of order) await steps[name]();

      expect([(await settlement()).net, (await balances())['Networks:Demo']]).toEqual([5_200, -5_200]);
    },
  );

  it("agrees with the net amount of the link's own totals", async () => {
    const { host, pan, send, settlement } = await bookkeeping();
    const sale = advice(pan, 5_000, { 28: 'D00000100' });
    for (const each of [sale, reversalOf(sale, { stands: 700 }), advice(pan, 300, { 3: '200000' })]) await send(each);

    expect([(await settlement()).net, (await figuresOn(host, 'demo')).netAmount]).toEqual([500, -500]);
  });

  it("has a routed card's issuer owe us what we owe its acquirer, and only the fee has legs", async () => {
    const host = await memorySwitch();
    const { perform } = operatorOf(host);
    await host.send(purchase(await host.issue(), 4_000, { 28: 'D00000150' }));
    const nets = (await perform(showSettlement)).map(({ link, currencies }) => [link, currencies[0].netMinor]);

    expect(Object.fromEntries(nets)).toEqual({ demo: 4_150n, upstream: -4_150n });
    expect((await perform(showTrialBalance))[0].accounts).toMatchObject([
      { name: 'demo', creditMinor: 150n },
      { name: 'upstream', debitMinor: 150n },
    ]);
  });
});
