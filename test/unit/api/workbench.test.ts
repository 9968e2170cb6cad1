import { describe, expect, it, vi } from 'vitest';
import { firstThatComposes, samples } from '../../../shared/demo/sample-messages.ts';
import { compileLink } from '../../../shared/dialects/compile-link.ts';
import { dialects } from '../../../shared/dialects/registry.ts';
import { apiOf } from '../../support/api.ts';
import { memoryTable } from '../../support/memory-table.ts';
import { memoryPipeline } from '../../support/pipeline.ts';
import { card, link, nowMs, pan, track2 } from '../shared/dialects/links.ts';

const table = memoryTable();
const commit = vi.spyOn(table, 'commit');
const host = memoryPipeline({ table });
const api = await apiOf(host);
const viewer = await api.as('viewer');
const decode = (text, more = {}) => viewer.post('/v1/workbench/decode', { text, ...more });

const pinBlock = 'C0FFEE15BAD5EED5';
const chip = `950500000080009F360200075A08${pan}`;
const bytes = link().codec.pack(card('0200', { 35: track2, 41: 'TERM0001', 52: pinBlock, 55: chip }));
const elementOf = ({ elements }, id) => elements.find((each) => each.id === id);
const bytesOf = (body, id) => body.hex.slice(elementOf(body, id).span.start * 2, elementOf(body, id).span.end * 2);
const hexOf = (text) => Buffer.from(text).toString('hex').toUpperCase();

function expectNoCardData(text) {
  const middle = pan.slice(6, -2);
  for (const form of [middle, hexOf(middle), middle.replace(/\d/g, 'F$&'), pinBlock, hexOf(pinBlock)]) {
    expect(text).not.toContain(form);
  }
}

describe('decoding a pasted message', () => {
  it('gives each field with its bytes, the bits that are set, and the meaning of chip data', async () => {
    const { body } = await decode(bytes.toString('hex'));

    expect(body).toMatchObject({ link: 'demo', dialect: 'iso87-ascii', isWhole: true, bitCount: 64 });
    expect(body.bits).toEqual([2, 3, 4, 7, 11, 32, 35, 41, 49, 52, 55]);
    expect(['mti', 'bitmap', '32'].map((id) => bytesOf(body, id))).toEqual(
      ['0200', '7220000120809200', '03123'].map(hexOf),
    );
    expect(elementOf(body, '2')).toMatchObject({ value: '400000******7899', isMasked: true });
    expect(bytesOf(body, '2')).toBe('*'.repeat(36));
    expect(elementOf(body, '55').parts[0]).toMatchObject({
      id: '95',
      meanings: [expect.stringMatching(/floor limit/i)],
    });
  });

  it.each([
    ['text', bytes.toString()],
    ['base64', bytes.toString('base64')],
    ['an array', JSON.stringify([...bytes])],
    ['hex with a length', Buffer.concat([Buffer.from([0, bytes.length]), bytes]).toString('hex')],
    ['a jPOS log', '<isomsg><field id="0" value="0200"/><field id="41" value="TERM0001"/></isomsg>'],
  ])('reads %s', async (_, text) => {
    const { body } = await decode(text, { link: 'demo' });

    expect([bytesOf(body, '41'), body.assumed.length > 0]).toEqual([hexOf('TERM0001'), true]);
  });

  it.each(dialects.map(({ name }) => name))('shows true bytes and no card data in %s', async (name) => {
    const dialect = compileLink({ dialect: name, settings: {} });
    const sale = {
      card: { pan, expiryYymm: '3012', psn: '00', serviceCode: '201' },
      amount: { minor: 1200n, currency: '840' },
      mcc: '5411',
    };
    const ways = [...samples.swipe.ways, ...samples.purchase.ways];
    const { request } = firstThatComposes(ways, { dialect, sale, stamp: { stan: '000042', nowMs } });
    const hex = dialect.codec.pack(request).toString('hex').toUpperCase();

    const { body, text } = await decode(hex, { dialect: name });

    expect(hex).toMatch(new RegExp(`^${body.hex.replaceAll('*', '.')}$`));
    // A message in XML has no bitmap.
    const announced = name.endsWith('-xml') ? [] : Object.keys(request.fields).map(Number);
    expect(body.bits.filter((bit) => bit > 1)).toEqual(announced);
    expectNoCardData(text);
  });

  it('shows no card data wherever a byte is lost', async () => {
    for (let at = 0; at < bytes.length; at += 17) {
      const damaged = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1)]);
      const { status, text } = await decode(damaged.toString('hex'), { link: 'demo' });

      expect([200, 400]).toContain(status);
      expectNoCardData(text);
    }
  });

  it('shows a message as far as it was cut, and names the fault', async () => {
    const { body } = await decode(bytes.subarray(0, -4).toString('hex'), { link: 'demo' });

    expect(body).toMatchObject({ isWhole: false, faults: [expect.stringMatching(/^field 55.*cut short/)] });
    expect(elementOf(body, '41').value).toBe('TERM0001');
  });

  it.each([
    [' ', {}, 'not-a-message'],
    [`card ${pan}`, {}, 'not-a-message'],
    ['0800', { dialect: 'none' }, 'unknown-dialect'],
    ['0800', { link: 'none' }, 'link-not-found'],
    ['0'.repeat(32_001), {}, 'invalid-input'],
  ])('refuses input %#, and does not quote it', async (input, more, code) => {
    const { body, text } = await decode(input, more);

    expect(body.code).toBe(code);
    expectNoCardData(text);
  });

  it('stores and logs nothing', async () => {
    commit.mockClear();

    expect((await decode(bytes.toString('hex'))).status).toBe(200);

    expect(commit).not.toHaveBeenCalled();
    await api.as('viewer');
    expect(commit).toHaveBeenCalled();
    expectNoCardData(JSON.stringify(host.logged));
  });
});
