import { describe, expect, it } from 'vitest';
import { toPublishedEvent } from '../../../events/published.ts';
import { journal } from '../../../shared/ledger/journal.ts';
import { readStatement } from '../../../shared/ledger/statement.ts';
import { importCards } from '../../../shared/operations/cards/import-cards.ts';
import { cardRow } from '../../support/card-files.ts';
import { issuingHost } from '../../support/issuing.ts';
import { digits, hold, purchase } from '../../support/messages.ts';

async function bank() {
  const host = await issuingHost();
  const order = (kind, amountMinor, reference, more = {}) =>
    host.api.post(`/v1/accounts/${host.accountId}/${kind}`, { amountMinor, reference, ...more });
  return { ...host, order, otherId: await host.openAccount() };
}

it("refuses a card's number in any text, also in groups and beside other digits", async () => {
  const { api, issue, accountId } = await issuingHost();
  const { pan } = await issue();
  const grouped = (mark) => pan.replace(/\d{4}\B/g, `$&${mark}`);

  for (const text of [pan, `${grouped(' ')} 12/29`, `S1-${grouped('-')}`, grouped('.')]) {
    const credit = await api.post(`/v1/accounts/${accountId}/credits`, { amountMinor: '1', reference: text });
    const rules = await api.put(`/v1/accounts/${accountId}/rules`, {
      rules: [{ id: 'a', when: { merchants: [text] } }],
    });

    expect([credit.body, rules.body]).toMatchObject([
      { code: 'card-number-in-text', path: 'reference' },
      { code: 'card-number-in-text', path: 'rules[0].when.merchants[0]' },
    ]);
  }
});

describe("an account's money", () => {
  it('moves once for each reference, and appears in events and on both statements', async () => {
    const host = await bank();
    const { order, otherId, accountId } = host;
    const twice = async (...given) => (await Promise.all([order(...given), order(...given)])).map(({ body }) => body);
    const replies = [
      await twice('credits', '1', 'r'),
      await twice('debits', '20', 'r'),
      await twice('transfers', '300', 'r', { toAccountId: otherId }),
    ];

    for (const pair of replies) expect(pair.map(({ repeated }) => repeated).sort()).toEqual([false, true]);
    expect(replies[2][0]).toMatchObject({
      amountMinor: '300',
      account: { ledgerMinor: '9681' },
      toAccount: { ledgerMinor: '300' },
    });
    expect([await host.available(), await host.available(otherId), await host.differences()]).toEqual([
      '9681',
      '300',
      [],
    ]);
    const events = (await Array.fromAsync(host.table.scan(['journal']))).map((item) =>
      toPublishedEvent(journal.parse(item)),
    );
    expect(replies.map(([{ id }]) => events.find((event) => event.id === id).event)).toEqual([
      'credit',
      'debit',
      'transfer',
    ]);
    const transferIn = async (id) =>
      (await readStatement(host.table, id, { lines: 9 })).lines.find(({ event }) => event === 'transfer').minor;
    expect([await transferIn(accountId), await transferIn(otherId)]).toEqual([-300n, 300n]);
  });

  it('is not overspent by debits, transfers and purchases that race', async () => {
    const host = await bank();
    const { pan } = await host.issue();
    await host.send(hold(pan, 500));
    const outcomes = await Promise.all(
      ['a', 'b', 'c', 'd', 'e'].flatMap((reference) => [
        host.code(purchase(pan, 1_000)),
        host.order('debits', '1000', reference).then(({ body }) => body.code ?? '00'),
        host.order('transfers', '1000', reference, { toAccountId: host.otherId }).then(({ body }) => body.code ?? '00'),
      ]),
    );

    expect(outcomes.filter((each) => !['51', 'insufficient-funds'].includes(each))).toEqual(Array(9).fill('00'));
    expect([await host.available(), await host.differences()]).toEqual(['500', []]);
  });

  it('is left alone by an order that is refused, whose reference stays free', async () => {
    const { order, accountId, otherId, openAccount, available } = await bank();
    const outcome = async (...given) => order(...given).then(({ status, body }) => `${status} ${body.code}`);
    await order('transfers', '1', 'used', { toAccountId: otherId });

    expect(await outcome('debits', '10000', 'r')).toBe('409 insufficient-funds');
    expect(await outcome('transfers', '1', 'r', { toAccountId: accountId })).toBe('400 same-account');
    expect(await outcome('transfers', '1', 'r', { toAccountId: await openAccount(undefined, 'EUR') })).toBe(
      '409 currency-mismatch',
    );
    expect(await outcome('transfers', '1', 'used', { toAccountId: await openAccount() })).toBe('409 reference-used');
    for (const amount of ['0', '-1', '1.5', 5, '1'.repeat(13)])
      expect(await outcome('debits', amount, 'r')).toBe('400 invalid-input');
    expect(await available()).toBe('9999');
    expect((await order('debits', '9999', 'r')).status).toBe(201);
    expect((await order('debits', '9999', 'r')).body.repeated).toBe(true);
  });

  it('survives a change of name that races with it', async () => {
    const host = await bank();
    const rename = (name) => host.api.patch(`/v1/accounts/${host.accountId}`, { name });
    await Promise.all(['a', 'b', 'c'].flatMap((each) => [host.order('credits', '1', each), rename(each)]));

    expect((await rename('Ann')).body).toMatchObject({ name: 'Ann', ledgerMinor: '10003' });
  });
});

describe('the lists', () => {
  async function listed(api, path, limit) {
    const found = [];
    let cursor;
    do {
      const { body } = await api.get(
        `${path}${path.includes('?') ? '&' : '?'}limit=${limit}${cursor ? `&cursor=${cursor}` : ''}`,
      );
      found.push(...body.data.map(({ id, name }) => id ?? name));
      cursor = body.nextCursor;
    } while (cursor);
    return found;
  }

  it.each([1, 7, 100])('give each item once and the newest first, in pages of %i, with no scan', async (limit) => {
    const host = await issuingHost();
    const { api, table, vault, clock } = host;
    const first = await host.issue();
    const rows = Array.from({ length: 30 }, (_, index) =>
      cardRow({
        pan: `400000${digits(index, 6)}${first.lastFour}`,
        account: `a${index % 3}`,
        savings: index === 0 ? { account: 's', balanceMinor: 0n } : undefined,
      }),
    );
    clock.nowMs += 1;
    await importCards(rows, { table, vault, nowMs: clock.nowMs });
    const last = await host.issue({ accountId: 'a0' });
    const imported = rows.map(({ pan }) => vault.cardId(pan));
    table.scan = undefined;

    const all = await listed(api, '/v1/cards', limit);
    expect([all[0], all.slice(1, -1).sort(), all.at(-1)]).toEqual([last.id, imported.toSorted(), first.id]);
    const ofA0 = imported
      .filter((_, index) => index % 3 === 0)
      .sort()
      .reverse();
    expect(await listed(api, '/v1/cards?accountId=a0', limit)).toEqual([last.id, ...ofA0]);
    expect(await listed(api, '/v1/cards?accountId=s', limit)).toEqual([imported[0]]);
    const ending = async (more = '') =>
      (await listed(api, `/v1/cards?lastFour=${first.lastFour}${more}`, limit)).filter((id) => id !== last.id);
    expect(await ending()).toEqual([...imported.toSorted().reverse(), first.id]);
    expect(await ending('&accountId=a0')).toEqual(ofA0);
    const accounts = await listed(api, '/v1/accounts', limit);
    expect([accounts.slice(0, -1).sort(), accounts.at(-1)]).toEqual([['a0', 'a1', 'a2', 's'], host.accountId]);
    expect(await listed(api, '/v1/products', limit)).toEqual(Object.keys(host.ports.config.products).sort());
  });

  it("refuse another list's cursor", async () => {
    const host = await bank();
    const { nextCursor } = (await host.api.get('/v1/accounts?limit=1')).body;

    expect((await host.api.get(`/v1/cards?cursor=${nextCursor}`)).body.code).toBe('invalid-cursor');
  });
});
