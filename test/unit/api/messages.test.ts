import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sampleCards, testCardOf } from '../../../cli/demo/cards.ts';
import { sendSample } from '../../../cli/demo/samples.ts';
import { dialects } from '../../../shared/dialects/registry.ts';
import { mostPackedBytes, packFields, unpackFields } from '../../../shared/model/kept-message.ts';
import { apiOf } from '../../support/api.ts';
import { dip, pin, track } from '../../support/cardholder.ts';
import { demoPeer } from '../../support/demo-peer.ts';
import { keyedPipeline } from '../../support/keyed-pipeline.ts';
import { completionOf, hold, purchase } from '../../support/messages.ts';
import { bytesOf } from '../../support/write-units.ts';

async function messagesOf(requestsFor) {
  const host = await keyedPipeline();
  const [api, pan] = [await apiOf(host), await host.issue()];
  const requests = requestsFor(pan);
  for (const request of requests) {
    host.clock.nowMs += 1_000;
    await host.send(request);
  }
  const [{ id }] = (await api.get('/v1/transactions')).body.data;
  const { body, text } = await api.get(`/v1/transactions/${id}/messages`);
  return { messages: body.data, text, pan, requests };
}

const valuesOf = ({ fields }) => Object.fromEntries(fields.map(({ number, value }) => [number, value]));

describe("a transaction's messages", () => {
  it('have the fields as they came, but for card data, with the names and meanings of their dialect', async () => {
    const shop = { 14: '4912', 18: '5411', 22: '012', 37: '635512000042', 42: '123456789012345' };
    const { messages, pan, requests } = await messagesOf((each) => {
      const held = hold(each, 5_000, { ...shop, 43: 'A|B $1 SHOP              SPRINGFIELD  US' });
      return [held, completionOf(held, 4_000)];
    });

    expect(messages.map(({ mti }) => mti)).toEqual(['0100', '0220']);
    expect(valuesOf(messages[0])).toEqual({ ...requests[0].fields, 2: `…${pan.slice(-4)}`, 14: null });
    expect(messages[0].fields).toContainEqual({
      number: 3,
      name: 'Processing code',
      value: '000000',
      meaning: 'purchase',
    });
  });

  it('explain the chip, and hold nothing of a track, a PIN, an address or a number in free text', async () => {
    const { messages, text, pan } = await messagesOf((each) => [
      dip(each, 7, {
        fields: { ...pin(each), 43: `PAID BY ${each}`.padEnd(40), 48: track(each), 62: 'N1 9GU' },
        tags: { 95: '0000048000', '5A': each, 57: track(each, 'icvv').replace('=', 'D') },
      }),
    ]);
    const meanings = Object.fromEntries(messages[0].chip.map(({ tag, meanings }) => [tag, meanings.join()]));

    expect(meanings).toMatchObject({ 95: expect.stringMatching(/floor limit/), '9F36': 'transaction 7' });
    expect(valuesOf(messages[0])[43]).toBe(`PAID BY ${'*'.repeat(16)}`);
    for (const secret of [pan, pin(pan)[52], track(pan, 'icvv').slice(17), 'N1 9GU'])
      expect(text).not.toContain(secret);
  });

  it('are those of a decline too', async () => {
    const { messages } = await messagesOf((each) => [purchase(each, 99_999)]);

    expect(valuesOf(messages[0])[4]).toBe('000000099999');
  });
});

it.each(dialects.map(({ name }) => name))('keeps a purchase in %s, and not by passing 1 KB', async (name) => {
  const host = await demoPeer(name);
  const sale = { card: testCardOf(sampleCards.visa), amount: { minor: 1_200n, currency: '840' }, mcc: '5411' };
  await sendSample(host.peer, 'purchase', sale, host.nextAtc);
  const item = (await Array.fromAsync(host.table.scan(['transaction']))).find(({ decision }) => decision);
  const { body, text } = await (await apiOf(host)).get(`/v1/transactions/${item.id}/messages`);
  const without = { ...item, decision: { ...item.decision, fields: undefined } };

  expect(body.data[0].fields).toContainEqual(
    expect.objectContaining({ name: expect.any(String), value: expect.any(String) }),
  );
  expect(text).not.toContain(sampleCards.visa.pan);
  expect(Math.ceil(bytesOf(item) / 1_024)).toBe(Math.ceil(bytesOf(without) / 1_024));
});

it('packs fields within their bytes, and gives back each as it was or as not kept', () => {
  const text = fc.string({ unit: fc.constantFrom(...'$|:pn1 é\n'), maxLength: 30 });
  const fields = fc.uniqueArray(fc.tuple(fc.integer({ min: 2, max: 128 }), fc.option(text)), {
    selector: ([n]) => n,
    maxLength: 40,
    size: 'max',
  });
  fc.assert(
    fc.property(fields, text, (given, name) => {
      const stored = { acceptor: { name }, trace: { stan: '1' } };
      const packed = packFields(given, stored);
      const back = unpackFields(packed, stored);

      expect(Buffer.byteLength(packed)).toBeLessThanOrEqual(mostPackedBytes);
      expect(back).toEqual(given.map(([number, value], at) => [number, back[at][1] === null ? null : value]));
      if (given.length < 3) expect(back).toEqual(given);
    }),
  );
});
