import { beforeEach, describe, expect, it } from 'vitest';
import { capturePartner, elavonTerminal, merchantId } from '../../../support/elavon.ts';
import { hypercomTerminal } from '../../../support/hypercom.ts';
import { keyedPipeline } from '../../../support/keyed-pipeline.ts';
import { addTerminal, terminalPipeline } from '../../../support/terminal-estate.ts';
import { keptNotices } from '../../shared/dialects/ledger-checks.ts';

describe('hypercom', () => {
  let host;
  let pos;
  let pan;

  beforeEach(async () => {
    host = await terminalPipeline(hypercomTerminal, { dialect: 'hypercom' });
    pos = host.pos;
    pan = await host.issue();
  });

  async function expectBatch(count, minor) {
    expect(await host.balances(pan)).toEqual({ ledger: 10_000 - minor, available: 10_000 - minor });
    await pos.approved(pos.settle(1, [[count, minor]]));
    expect(await host.differences()).toEqual([]);
  }

  it('counts a sale against its card’s velocity again once its void is taken back', async () => {
    const limited = await host.issue({ product: 'visa-controlled' });
    const voided = pos.void(limited, 100, await pos.approved(pos.sale(limited, 100)));
    await pos.approved(voided);
    await pos.approved(pos.reversal(voided));
    const sales = Array.from({ length: 5 }, () => pos.sale(limited, 100));
    expect(await host.codes(...sales)).toBe('00 00 00 00 61');
  });

  describe('with a message that a queue has kept', () => {
    function keep(message) {
      host.clock.nowMs += 1_000;
      const attempt = host.newAttempt();
      return async () => (await host.deliver(message, attempt)).fields[39];
    }

    async function expectCleanUpload(number, minor, rrn, meanwhile) {
      expect(await host.code(pos.settle(number, [[1, minor + 1]]))).toBe('95');
      await pos.approved(pos.upload(pan, minor, rrn));
      await meanwhile?.();
      await pos.approved(pos.settle(number, [[1, minor]], '96'));
      expect(await keptNotices(host)).toEqual([]);
    }

    it.each(['before', 'after'])('closes no later batch by a close that came %s its batch closed', async (when) => {
      await pos.approved(pos.sale(pan, 100));
      const close = () => pos.settle(1, [[1, 100]], '96');
      const early = keep(close());
      await pos.approved(pos.settle(1, [[1, 100]]));
      const late = when === 'before' ? early : keep(close());
      await pos.approved(pos.sale(pan, 250));

      expect(await late()).toBe('00');
      expect(await host.code(pos.settle(2, [[1, 250]]))).toBe('00');
    });

    it.each([
      ['sale', () => pos.sale(pan, 250)],
      ['void', (rrn) => pos.void(pan, 100, rrn)],
    ])('refuses a reversed %s that a fast clock dates after the close', async (_, make) => {
      const request = make(await pos.approved(pos.sale(pan, 100)));
      await pos.approved(pos.reversal(request));
      await pos.approved(pos.settle(1, [[1, 100]]));

      expect(await keep(request)()).not.toBe('00');
      expect(await host.balances(pan)).toEqual({ ledger: 9_900, available: 9_900 });
    });

    it('answers a repeated close alike, though a late request has been declined in the next batch', async () => {
      await pos.approved(pos.sale(pan, 100));
      await pos.approved(pos.settle(1, [[1, 100]]));
      expect(await host.code(pos.sale(pan, 99_999))).toBe('51');

      expect(await host.code(pos.settle(1, [[1, 100]]))).toBe('00');
    });

    it('keeps an uploaded item out of the next batch’s upload', async () => {
      const first = await pos.approved(pos.sale(pan, 100));
      const copy = keep(pos.upload(pan, 100, first));
      await expectCleanUpload(1, 100, first);

      await expectCleanUpload(2, 250, await pos.approved(pos.sale(pan, 250)), copy);
    });

    it('does not start an upload afresh for totals that were stated before it', async () => {
      const rrn = await pos.approved(pos.sale(pan, 100));

      await expectCleanUpload(1, 100, rrn, keep(pos.settle(1, [[1, 99]])));
    });
  });

  it('posts a guaranteed late arrival once, and takes it in an upload', async () => {
    const item = pos.offline(pan, 9_000, {}, '90');
    const rrn = await pos.approved(item);
    await pos.approved(item);
    await pos.approved(pos.upload(pan, 9_000, rrn, '900000'));
    expect(await host.code(pos.message('0320', '90', { 2: pan, 37: rrn }))).toBe('12');
    await expectBatch(1, 9_000);
  });

  it.each([
    ['an online void', (rrn) => pos.void(pan, 4_200, rrn)],
    ['an adjustment to nothing', (rrn) => pos.adjust(pan, 0, rrn)],
    ['the same item for nothing', (_, { fields }) => pos.offline(pan, 0, { 12: fields[12], 37: fields[37] })],
  ])('releases the hold of a completion that is voided by %s', async (_, undo) => {
    const completion = pos.offline(pan, 4_200, { 37: await pos.approved(pos.online('0100', '30', pan, 5_000)) });
    const voiding = undo(await pos.approved(completion), completion);
    for (const each of [voiding, completion, voiding]) await pos.approved(each);
    await expectBatch(0, 0);
  });

  it('releases the hold of a completion that was voided before it was sent', async () => {
    await pos.approved(pos.offline(pan, 0, { 37: await pos.approved(pos.online('0100', '30', pan, 5_000)) }));
    await expectBatch(0, 0);
  });

  it('posts the completion again, and holds nothing, when its void is reversed', async () => {
    const held = await pos.approved(pos.online('0100', '30', pan, 5_000));
    const voiding = pos.void(pan, 4_200, await pos.approved(pos.offline(pan, 4_200, { 37: held })));
    for (const each of [voiding, pos.reversal(voiding), voiding]) await pos.approved(each);
    await expectBatch(1, 4_200);
  });

  it.each([
    ['a sale', async () => pos.approved(pos.sale(pan, 2_000))],
    ['an unknown item', async () => pos.approved(pos.adjust(pan, 2_000, '999999999999')).then(() => '999999999999')],
  ])('keeps the adjustment of %s that was voided as an exception item', async (_, sell) => {
    const rrn = await sell();
    const tip = pos.adjust(pan, 2_500, rrn);
    for (const each of [pos.adjust(pan, 0, rrn), tip, tip]) await pos.approved(each);
    expect(await keptNotices(host)).toMatchObject([{ topic: 'unposted-advice', detail: 'already-reversed' }]);
    await expectBatch(0, 0);
  });

  it('takes an offline sale that quotes a posted one for its new total, and a refund for a refund', async () => {
    const rrn = await pos.approved(pos.sale(pan, 2_000));
    await pos.approved(pos.offline(pan, 2_500, { 37: rrn }));
    await pos.approved(pos.offline(pan, 300, { 37: rrn }, '20'));
    expect(await host.balances(pan)).toEqual({ ledger: 7_800, available: 7_800 });
  });
});

it.each([
  ['dual-message', '888', '306', 9_000],
  ['single-message', capturePartner, '400', 10_000],
])('elavon-eisop answers a %s time-out reversal with its own field 37 as it acts', async (_, partner, code, ledger) => {
  const host = await keyedPipeline({
    link: { dialect: 'elavon-eisop', settings: { singleMessage: [capturePartner] } },
  });
  await addTerminal(host, 'demo', { terminalId: '00000001' }, `${merchantId}/00000001`);
  const [pos, pan] = [elavonTerminal(host.send, '00000001', partner), await host.issue()];
  await host.send(pos.sale(pan, 1_000));
  const reversal = pos.reversal(pan, 1_000, { 25: '4007', tags: partner === capturePartner ? { 5: '0001' } : {} });
  expect([await host.code(reversal), await host.code(host.dialect.repeat(reversal))]).toEqual([code, code]);
  expect((await host.balances(pan)).ledger).toBe(ledger);
  if (code === '306') expect(await keptNotices(host)).toMatchObject([{ topic: 'unmatched-reversal' }]);
});

it('elavon-eisop does not call the reversal of a hold successful when it finds nothing, in single-message mode too', async () => {
  const host = await keyedPipeline({ link: { dialect: 'elavon-eisop', settings: { singleMessage: true } } });
  await addTerminal(host, 'demo', { terminalId: '00000001' }, `${merchantId}/00000001`);
  const [pos, pan] = [elavonTerminal(host.send, '00000001'), await host.issue()];
  const held = pos.hold(pan, 1_000);
  await host.send(held);
  expect(await host.code(pos.reversal(pan, 1_000, { 25: '4007' }, '94'))).toBe('306');
  expect(await host.code(pos.reversal(pan, 1_000, { 25: '4007', 37: held.fields[37] }, '94'))).toBe('400');
  expect((await host.balances(pan)).available).toBe(10_000);
});
