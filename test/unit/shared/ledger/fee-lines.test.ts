import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toPublishedEvent } from '../../../../events/published.ts';
import { demoConfig } from '../../../../shared/config/demo.ts';
import { journal } from '../../../../shared/ledger/journal.ts';
import { fitted, totalOf } from '../../../../shared/ledger/rules/fee-line.ts';
import { feeLinesOf } from '../../../../shared/ledger/rules/replacement-amount.ts';
import { transactions } from '../../../../shared/ledger/transactions.ts';
import { cardMessage, digits, originalData, purchase, reversalOf, withFields } from '../../../support/messages.ts';
import { memoryPipeline } from '../../../support/pipeline.ts';

const fees = [{ name: 'handling', amount: '1.50' }, { basisPoints: 100 }];
const brief = (lines = []) =>
  lines.map(({ kind, name, heldMinor, postedMinor }) => `${kind} ${name} ${heldMinor} ${postedMinor}`).sort();

async function charging(productFees = fees) {
  const products = { 'visa-debit': { ...demoConfig.products['visa-debit'], fees: productFees } };
  const host = memoryPipeline({ link: { settings: { chargeFees: true } }, products });
  const pan = await host.addCard(100_000);
  const all = (kind) => Array.fromAsync(host.table.scan([kind.name]), kind.parse);
  return {
    host,
    pan,
    /** The fee lines of the event that the message makes. */
    async send(message) {
      host.clock.nowMs += 1;
      expect(await host.code(message)).toBe('00');
      return brief(toPublishedEvent((await all(journal)).find(({ atMs }) => atMs === host.clock.nowMs)).fees);
    },
    standing: async () => brief((await all(transactions)).flatMap(feeLinesOf)),
  };
}

describe('fee lines', () => {
  it('follow a purchase through a partial and a full reversal', async () => {
    const { pan, send, standing } = await charging();
    const sale = purchase(pan, 4_000, { 28: 'D00000200' });
    const charged = ['acquirer transaction 0 200', 'issuer fee-2 0 40', 'issuer handling 0 150'];
    expect([await send(sale), await standing()]).toEqual([charged, charged]);
    const replacement = `${digits(1_000, 12)}${digits(0, 12)}D00000050000000000`;
    expect(await send(withFields(reversalOf(sale), { 95: replacement }))).toEqual(['acquirer transaction 0 -150']);
    expect(await standing()).toEqual(['acquirer transaction 0 50', ...charged.slice(1)]);
    expect(await send(reversalOf(sale))).toEqual([
      'acquirer transaction 0 -50',
      'issuer fee-2 0 -40',
      'issuer handling 0 -150',
    ]);
    expect(await standing()).toEqual([]);
  });

  it('are held by a hold, and posted by the greatest of its completions', async () => {
    const { host, pan, send, standing } = await charging();
    const hold = cardMessage('0100', pan, 10_000);
    const completion = (minor) => cardMessage('0220', pan, minor, { 39: '00', 90: originalData(hold) });
    expect(await send(hold)).toEqual(['issuer fee-2 100 0', 'issuer handling 150 0']);
    expect(await send(completion(8_000))).toEqual(['issuer fee-2 -100 80', 'issuer handling -150 150']);
    expect(await send(completion(9_000))).toEqual(['issuer fee-2 0 10']);
    expect(await standing()).toEqual(['issuer fee-2 0 90', 'issuer handling 0 150']);
    expect(await send(completion(5_000))).toEqual([]);
    expect(await host.balances(pan)).toEqual({ ledger: 90_760, available: 90_760 });
  });

  it('take no room where there is no fee', async () => {
    const { host, pan, send } = await charging([]);
    await send(purchase(pan, 4_000));
    const stored = await Array.fromAsync(host.table.scan(['journal', 'transaction']));
    expect(JSON.stringify(stored, (_, value) => (typeof value === 'bigint' ? 0 : value))).not.toMatch(/[fF]ees"/);
  });

  it('always add up to the fee that the account pays', () => {
    const minor = fc.bigInt(-500n, 500n);
    fc.assert(
      fc.property(fc.array(minor, { minLength: 1 }), minor, (minors, total) => {
        const charges = minors.map((each) => ({ kind: 'acquirer', minor: each }));
        expect(totalOf(fitted(charges, total))).toBe(total);
        expect(fitted(charges, totalOf(charges))).toEqual(charges);
      }),
    );
  });
});
