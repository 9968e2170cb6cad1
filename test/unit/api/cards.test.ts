import { describe, expect, it } from 'vitest';
import { passesLuhn } from '../../../shared/cards/card-file/pan.ts';
import { cardRef } from '../../../shared/cards/card-items.ts';
import { demoConfig } from '../../../shared/config/demo.ts';
import { testCvv2, testPinBlock } from '../../../shared/emv/test-card.ts';
import { demoKeys } from '../../../shared/hsm/key-store/demo-keys.ts';
import { toJson } from '../../../shared/model/money.ts';
import { openUploadedCards } from '../../../shared/operations/cards/uploaded-cards.ts';
import { transact } from '../../../shared/platform/table/unit-of-work.ts';
import { dip, pin, scriptsIn, track } from '../../support/cardholder.ts';
import { issuingHost } from '../../support/issuing.ts';
import { completionOf, hold, purchase, refund } from '../../support/messages.ts';

const visa = demoConfig.products['visa-debit'];

describe('issuing a card', () => {
  it.each(Object.entries(demoConfig.products))('of %s gives a number that buys', async (product, { panPrefixes }) => {
    const host = await issuingHost();
    const card = await host.issue({ product, memo: 'Travel', address: { postalCode: '10001' } });

    expect(card).toMatchObject({
      product,
      status: 'active',
      expiry: '2029-12',
      lastFour: card.pan.slice(-4),
      memo: 'Travel',
    });
    expect(card.pan).toMatch(new RegExp(`^${panPrefixes[0]}\\d{10}$`));
    expect(passesLuhn(card.pan)).toBe(true);
    expect(card.cvv2).toBe(testCvv2({ pan: card.pan, expiryYymm: '2912' }, demoKeys.cardVerification.hex));
    const { fields } = await host.send(purchase(card.pan, 1250, { 14: '2912', 61: card.cvv2, 62: '10001' }));
    expect([fields[39], fields[44], await host.available()]).toEqual(['00', 'Z', '8750']);
    expect((await host.api.post('/v1/cards/search', { pan: card.pan })).body.id).toBe(card.id);
  });

  it('stores neither number nor PIN in clear, and records each change and each reveal', async () => {
    const host = await issuingHost();
    const card = await host.issue({ type: 'physical' });
    const steps = [
      ['activate'],
      ['pin', { pin: '918273645501' }],
      ['freeze'],
      ['unfreeze'],
      ['renew'],
      ['personalization'],
      ['report', { status: 'lost' }],
      ['replace'],
      ['close'],
    ];
    for (const [verb, body] of steps) {
      host.clock.nowMs += 1;
      expect(
        (await host.api.post(`/v1/cards/${card.id}/${verb}`, body, { 'idempotency-key': verb })).status,
      ).toBeLessThan(202);
    }

    const actions = (await host.records())
      .filter(({ subject }) => subject === card.id)
      .map(({ action }) => action.slice(6));
    expect(actions.slice(0, 9).join(' ')).toBe(
      'close replace report personalization renew unfreeze freeze set-pin activate',
    );
    expect(actions.slice(9).sort()).toEqual(['issue', 'reveal']);
    const stored = toJson(
      await Array.fromAsync(host.table.scan(['card', 'card-listing', 'register', 'change', 'api-request'])),
    );
    for (const secret of [card.pan, '918273645501']) expect(stored).not.toContain(secret);
  });

  it('issues one card for copies of one request', async () => {
    const { api, accountId } = await issuingHost();
    const order = { product: 'visa-debit', type: 'virtual', accountId };
    const replies = await Promise.all([1, 2, 3].map(() => api.post('/v1/cards', order, { 'idempotency-key': 'k' })));

    expect(new Set(replies.map(({ text }) => text)).size).toBe(1);
    expect((await api.get('/v1/cards')).body.data).toEqual([replies[0].body]);
  });

  it.each([
    [{ product: 'constructor' }, 404, 'product-not-found'],
    [{ product: 'full' }, 409, 'no-number-range'],
    [{ accountId: 'none' }, 404, 'account-not-found'],
    [{ merchantId: 'SHOP' }, 400, 'invalid-input'],
    [{ memo: 'was 4111 1111 1111 1111' }, 400, 'card-number-in-text'],
    [{ name: '4111.1111.1111.1111' }, 400, 'card-number-in-text'],
    [{ name: 'A\nB' }, 400, 'invalid-input'],
  ])('refuses %j', async (changes, status, code) => {
    const { api, accountId } = await issuingHost();
    const reply = await api.post('/v1/cards', { product: 'visa-debit', type: 'virtual', accountId, ...changes });

    expect([reply.status, reply.body.code]).toEqual([status, code]);
    expect(reply.text).not.toContain('4111');
  });
});

describe("a card's status", () => {
  it.each([
    ['freeze unfreeze', '200 inactive', '62'],
    ['lost unblock', '200 inactive', '62'],
    ['freeze activate', '409 card-blocked', '62'],
    ['activate activate', '200 active', '00'],
    ['activate freeze', '200 blocked', '62'],
    ['activate freeze unfreeze', '200 active', '00'],
    ['lost activate', '409 card-lost', '41'],
    ['activate lost freeze', '200 lost', '41'],
    ['activate stolen unfreeze', '409 card-stolen', '43'],
    ['activate stolen renew', '409 card-stolen', '43'],
    ['activate lost unblock', '200 active', '00'],
    ['activate close close', '200 closed', '62'],
    ...[
      'activate',
      'freeze',
      'unfreeze',
      'unblock',
      'unblock-pin',
      'lost',
      'renew',
      'replace',
      'personalization',
    ].flatMap((verb) => [
      [`activate close ${verb}`, '409 card-closed', '62'],
      [`activate stolen replace ${verb}`, '409 card-replaced', '43'],
    ]),
  ])('after %s is %s', async (verbs, last, code) => {
    const host = await issuingHost();
    const card = await host.issue({ type: 'physical' });
    const outcomes = [];
    for (const verb of verbs.split(' ')) {
      outcomes.push(
        await (/lost|stolen/.test(verb) ? host.change(card, 'report', { status: verb }) : host.change(card, verb)),
      );
    }

    expect([outcomes.at(-1), await host.code(purchase(card.pan, 100))]).toEqual([last, code]);
  });
});

describe("a card's PIN", () => {
  it('is set in clear or from a block, and is unblocked by neither a freeze nor an unfreeze', async () => {
    const host = await issuingHost();
    const card = await host.issue();
    const withPin = (digits) => purchase(card.pan, 1, pin(card.pan, digits));
    await host.change(card, 'pin', { pin: '4821' });
    expect(await host.codes(withPin('4821'), withPin('1'.repeat(4)), withPin('2222'), withPin('3333'))).toMatch(
      /^00 55 55/,
    );
    for (const verb of ['freeze', 'unfreeze']) await host.change(card, verb);
    expect([await host.code(withPin('4821')), (await host.shown(card)).pinBlocked]).toEqual(['75', true]);

    await host.change(card, 'unblock-pin');
    expect(await host.code(withPin('4821'))).toBe('00');
    await host.change(card, 'pin', { pinBlock: testPinBlock(card.pan, '7007', demoKeys.zonePin.hex) });
    expect(await host.codes(withPin('4821'), withPin('7007'))).toBe('55 00');
  });

  it.each([
    [{}],
    [{ pin: '123' }],
    [{ pin: '1234', pinBlock: '0'.repeat(16) }],
    [{ pinBlock: '0'.repeat(16) }],
    [{ pinBlock: '0'.repeat(32) }],
  ])('is not set by %j', async (body) => {
    const host = await issuingHost();
    const card = await host.issue();

    expect(await host.change(card, 'pin', body)).toMatch(/^400 /);
    expect((await host.shown(card)).hasPin).toBe(false);
  });

  it("takes blocks under the product's key, and reaches a chip that holds the PIN", async () => {
    const host = await issuingHost({
      product: { panPrefixes: ['400009'], issuing: { pinBlock: { key: 'app', format: 3 } } },
    });
    const card = await host.issue({ product: 'full', type: 'physical' });
    const key = '1C2D3E4F5A6B7C8D9EAFB0C1D2E3F405';
    const body = { pinBlock: testPinBlock(card.pan, '7007', key, 3) };
    expect(await host.change(card, 'pin', body)).toBe('409 key-unusable');
    await host.addKey('app', 'pin-encryption', key);
    await host.change(card, 'pin', body);
    await host.change(card, 'activate');
    const reply = await host.send(dip(card.pan, 1, { card: { expiryYymm: '2912' }, fields: pin(card.pan, '7007') }));

    expect([reply.fields[39], scriptsIn(reply).map(({ header }) => header)]).toEqual(['00', ['84240002']]);
  });
});

describe("a card's data", () => {
  it('gives a bureau tracks that the host accepts', async () => {
    const host = await issuingHost({
      products: { offset: { ...visa, panPrefixes: ['400009'], cvv: { ...visa.cvv, trackCvvOffset: 5 } } },
    });
    const made = async (order) => {
      const card = await host.issue({ type: 'physical', ...order });
      await host.change(card, 'activate');
      return (await host.api.post(`/v1/cards/${card.id}/personalization`)).body;
    };
    const [usual, offset] = [await made({ name: 'Zoë van Dijk' }), await made({ product: 'offset' })];

    expect(track(usual.pan, 'icvv', { expiryYymm: '2912' })).toBe(`${usual.chipTrack2}00000`);
    expect(usual.track1).toContain('^DIJK/ZOE VAN^2912201');
    for (const { pan, track1, track2 } of [usual, offset]) {
      const forged = track2.replace(/\d$/, (digit) => (Number(digit) + 1) % 10);
      const swipes = [{ 35: track2 }, { 45: track1 }, { 35: forged }].map((read) =>
        purchase(pan, 1, { 22: '901', ...read }),
      );
      expect(await host.codes(...swipes)).toMatch(/^00 00 (?!00)/);
    }
    expect(await host.change(await host.issue(), 'personalization')).toBe('409 card-not-physical');
  });

  it('cannot be shown for a card that was stored without its number, until its row is imported again', async () => {
    const host = await issuingHost();
    const pan = await host.addCard(0);
    const card = await host.card(pan);
    await transact(host.table, async (unit) =>
      unit.put(cardRef(card.id), { ...(await unit.read(cardRef(card.id))), encryptedPan: undefined }),
    );

    expect(await host.change(card, 'reveal')).toBe('409 number-not-kept');
    expect(await host.change(card, 'pin', { pin: '1234' })).toBe('409 number-not-kept');
    const { body } = await host.api.post('/v1/cards/import', `pan,expiry,currency\n${pan},12/49,USD\n`);
    expect(body).toMatchObject({ unchanged: 1, updated: 0 });
    expect((await host.api.post(`/v1/cards/${card.id}/reveal`)).body.pan).toBe(pan);
  });

  it('has labels that can be changed and removed', async () => {
    const host = await issuingHost();
    const card = await host.issue({ name: 'Ann', memo: 'Travel' });
    const patch = async (body) => (await host.api.patch(`/v1/cards/${card.id}`, body)).body;

    expect(await patch({ memo: null, address: { postalCode: 'N1 9GU' } })).toMatchObject({ name: 'Ann', memo: null });
    expect(await patch({ memo: card.pan })).toMatchObject({ code: 'card-number-in-text' });
    expect((await host.send(purchase(card.pan, 1, { 62: 'n19gu' }))).fields[44]).toBe('Z');
  });
});

describe('renewing a card', () => {
  it('keeps the number, ends the old expiry for new sales only, and is not undone by an old file', async () => {
    const host = await issuingHost();
    const card = await host.issue();
    const held = hold(card.pan, 500, { 14: '2912' });
    await host.send(held);
    host.clock.nowMs += 62 * 86_400_000;
    const { body } = await host.api.post(`/v1/cards/${card.id}/renew`);
    await host.addCard(0, { pan: card.pan, expiry: '2912', sequence: '00' });

    expect(body).toMatchObject({ id: card.id, expiry: '2030-02', psn: '01' });
    expect(await host.shown(card)).toEqual(body);
    const old = { 14: '2912' };
    expect(
      await host.codes(
        purchase(card.pan, 1, old),
        purchase(card.pan, 1, { 14: '3002' }),
        completionOf(held, 500, { mti: '0200', fields: old }),
        refund(card.pan, 1, old),
      ),
    ).toBe('54 00 00 00');
    expect(await host.change(card, 'renew', { expiry: '2030-02' })).toBe('409 expiry-not-later');
    expect((await host.api.post(`/v1/cards/${card.id}/renew`)).body.expiry).toBe('2030-03');
  });
});

describe('uploading a card file', () => {
  const file = 'pan;expiry;currency;balance\r\n4000 0000 0000 0002;12/49;EUR;1.250,50\r\n';

  it('reads it as the command does, and only checks it in a dry run', async () => {
    const host = await issuingHost();
    const upload = (query = '') =>
      host.api.post(`/v1/cards/import${query}`, Buffer.from(`\ufeff${file}`, 'utf16le'), {
        'idempotency-key': `k${query}`,
      });

    expect((await upload('?dryRun=true')).body).toMatchObject({ rows: 1, added: 0 });
    for (const reply of [await upload(), await upload()])
      expect(reply.body).toMatchObject({ rows: 1, added: 1, accountsOpened: 1 });
    expect(await host.balances('4000000000000002')).toEqual({ ledger: 125_050, available: 125_050 });
  });

  it('lets other work run while it reads', async () => {
    let [turns, isReading] = [0, true];
    function turn() {
      turns += 1;
      if (isReading) setImmediate(turn);
    }
    turn();
    await openUploadedCards(Buffer.from(file + ';;;\n'.repeat(15_000)), demoConfig.products);
    isReading = false;

    expect(turns).toBeGreaterThan(20);
  });

  it.each([
    ['nothing', '', 'invalid-file'],
    ['no header', '4000000000000002,12/49,USD\n', 'invalid-file'],
    ['a bad row', `${file}4000000000000010;13/49;EUR;1`, 'bad-rows'],
    ['too many rows', file + '4000000000000002;12/49;EUR;1\n'.repeat(2_000), 'too-many-rows'],
    ['too many blank lines', file + ';\r'.repeat(300_000), 'too-many-rows'],
  ])('refuses a file with %s', async (_what, text, code) => {
    const { api } = await issuingHost();
    const reply = await api.post('/v1/cards/import', text);

    expect([reply.status, reply.body.code]).toEqual([400, code]);
    expect(reply.text).not.toMatch(/\d{12}/);
    expect((await api.get('/v1/cards')).body.data).toEqual([]);
  });
});
