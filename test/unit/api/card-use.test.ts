import { describe, expect, it } from 'vitest';
import { updateCardFile } from '../../../functions/network/update-card-file.ts';
import { cardholderRef, memberRef } from '../../../shared/banking/member-items.ts';
import { compileLink } from '../../../shared/dialects/compile-link.ts';
import { codeOf } from '../../../shared/dialects/engine/profile/response-codes.ts';
import { dialects } from '../../../shared/dialects/registry.ts';
import { enrolMember } from '../../../shared/operations/members/enrol.ts';
import { setRules } from '../../../shared/operations/rules/rules.ts';
import { readItem } from '../../../shared/platform/table/item-kind.ts';
import { issuingHost } from '../../support/issuing.ts';
import { advice, completionOf, hold, inquiry, purchase, refund, repeatOf, reversalOf } from '../../support/messages.ts';

const at = (merchant, more = {}) => ({ 42: merchant.padEnd(15), ...more });
const asRequest = { mti: '0200' };

async function withCard(order) {
  const host = await issuingHost();
  const card = await host.issue(order);
  return { host, card, pan: card.pan };
}

describe('a single-use card', () => {
  const single = () => withCard({ type: 'single-use' });

  it('approves one of many purchases at once, and its repeat', async () => {
    const { host, card, pan } = await single();
    const sales = Array.from({ length: 8 }, () => purchase(pan, 100));
    const codes = await Promise.all(sales.map((sale) => host.code(sale)));

    expect(codes.toSorted().join(' ')).toBe('00 62 62 62 62 62 62 62');
    expect(await host.code(repeatOf(sales[codes.indexOf('00')]))).toBe('00');
    expect([await host.available(), (await host.shown(card)).used]).toEqual(['9900', true]);
    expect(await host.change(card, 'replace')).toBe('409 card-used');
  });

  it('is not used up by a verification, an inquiry, a refund or a decline', async () => {
    const { host, pan } = await single();
    const empty = hold(pan, 0);

    expect(await host.codes(empty, inquiry(pan), refund(pan, 5), purchase(pan, 99_999), purchase(pan, 1))).toBe(
      '00 00 00 51 00',
    );
    expect(await host.codes(completionOf(empty, 100, asRequest), hold(pan, 0))).toBe('62 62');
  });

  it('takes the completion of its hold and a refund, but no second completion by request', async () => {
    const { host, pan } = await single();
    const held = hold(pan, 500);
    const follow = [
      completionOf(held, 550, asRequest),
      completionOf(held, 900, asRequest),
      refund(pan, 550),
      purchase(pan, 1),
    ];

    expect(await host.codes(held, hold(pan, 1), ...follow)).toBe('00 62 00 94 00 62');
    expect(await host.available()).toBe('10000');
  });

  it('is as new once its sale is reversed in full or times out, and not before', async () => {
    const { host, pan } = await single();
    const [first, second, attempt] = [purchase(pan, 500), purchase(pan, 500), host.newAttempt()];

    expect(await host.codes(first, reversalOf(first, { stands: 1 }), purchase(pan, 1), reversalOf(first))).toBe(
      '00 00 62 00',
    );
    expect(await host.code(second, attempt)).toBe('00');
    await host.void(second, attempt);
    expect(await host.codes(purchase(pan, 1), reversalOf(first), purchase(pan, 1))).toBe('00 00 62');
  });

  it('stays used while a completion or an advice stands', async () => {
    const { host, pan } = await single();
    const [held, forced] = [hold(pan, 500), advice(pan, 100)];
    const completed = completionOf(held, 500);

    expect(await host.codes(held, completed, forced, reversalOf(held), purchase(pan, 1))).toBe('00 00 00 00 62');
    expect(await host.codes(reversalOf(completed), purchase(pan, 1), reversalOf(forced), purchase(pan, 1))).toBe(
      '00 62 00 00',
    );
  });
});

describe('a merchant-locked card', () => {
  const locked = (order = {}) => withCard({ type: 'merchant-locked', ...order });

  it('locks to one of the merchants that race for it', async () => {
    const { host, card, pan } = await locked();
    const merchants = ['A', 'B', 'C', 'A', 'B', 'C'];
    const codes = await Promise.all(merchants.map((each) => host.code(purchase(pan, 1, at(each)))));
    const { merchantId } = await host.shown(card);

    expect(merchants.filter((_, index) => codes[index] === '00')).toEqual([merchantId, merchantId]);
  });

  it('declines a sale that names no merchant, or the same id at another acquirer, and takes any refund', async () => {
    const { host, pan } = await locked();

    expect(await host.codes(purchase(pan, 1), hold(pan, 0, at('B')), purchase(pan, 1, at('A')))).toBe('57 00 00');
    const others = [{}, at('A', { 32: '999' }), at('A', { 32: undefined })].map((fields) => purchase(pan, 1, fields));
    expect(await host.codes(...others, refund(pan, 1, at('B')), advice(pan, 1, at('B')))).toBe('57 57 57 00 00');
    expect(await host.codes(purchase(pan, 1, at('B')), purchase(pan, 1, at('A')))).toBe('57 00');
  });

  it('is free again only when all of its sales are reversed', async () => {
    const { host, pan } = await locked();
    const [first, second] = [purchase(pan, 1, at('A')), purchase(pan, 1, at('A'))];
    const elsewhere = () => purchase(pan, 1, at('B'));

    expect(await host.codes(first, second, reversalOf(first), elsewhere(), reversalOf(second), elsewhere())).toBe(
      '00 00 00 57 00 00',
    );
    expect(await host.code(purchase(pan, 1, at('A')))).toBe('57');
  });

  it('keeps its lock through a replacement, and no list of sales that grows', async () => {
    const { host, card, pan } = await locked();
    for (let count = 0; count < 12; count += 1) await host.send(purchase(pan, 1, at('A')));
    const next = await host.replace(card);

    expect((await host.card(next.pan)).use.saleIds).toEqual([]);
    expect(await host.codes(purchase(next.pan, 1, at('B')), purchase(next.pan, 1, at('A')))).toBe('57 00');
  });

  it('can be locked from the start', async () => {
    const { host, pan } = await locked({ merchantId: '445566778899001' });
    const sale = purchase(pan, 1, at('445566778899001'));

    expect(await host.codes(sale, reversalOf(sale), purchase(pan, 1, at('B')))).toBe('00 00 57');
  });
});

const endings = [['close'], ['replace'], ['report', 'replace']];

async function end(host, card, verbs) {
  for (const verb of verbs) await host.change(card, verb, verb === 'report' ? { status: 'stolen' } : undefined);
  return (await host.shown(card)).status;
}

describe.each(endings.map((verbs) => [verbs.join(' and '), verbs]))('a card after %s', (_name, verbs) => {
  it('spends no more, but what follows its sales reaches its account', async () => {
    const { host, card, pan } = await withCard();
    const [first, second, sale] = [hold(pan, 100), hold(pan, 200), purchase(pan, 400)];
    await host.codes(first, second, sale);
    const declined = (await end(host, card, verbs)) === 'stolen' ? '43' : '62';
    const unheld = completionOf(hold(pan, 1), 1, asRequest);

    expect(await host.codes(purchase(pan, 1), inquiry(pan), unheld)).toBe([declined, declined, declined].join(' '));
    const follow = [completionOf(first, 100, asRequest), completionOf(second, 200), reversalOf(sale), advice(pan, 800)];
    expect(await host.codes(...follow)).toBe('00 00 00 00');
    host.clock.nowMs += 4 * 366 * 86_400_000;
    expect(await host.code(refund(pan, 1_600))).toBe('00');
    expect([await host.available(), await host.differences()]).toEqual(['10500', []]);
  });

  it('is brought back by no card file and no peer', async () => {
    const { host, card, pan } = await withCard();
    const status = await end(host, card, verbs);
    for (const inFile of ['blocked', 'active']) await host.addCard(0, { pan, status: inFile });
    const results = [];
    for (const wanted of ['blocked', 'active']) {
      const update = { kind: 'file-update', identity: wanted, fingerprint: wanted, pan, status: wanted };
      results.push((await updateCardFile(host.ports, update, 'demo')).result);
    }

    expect(results).toEqual(['acknowledged', `card-${status}`]);
    expect((await host.shown(card)).status).toBe(status);
  });
});

describe('a replacement', () => {
  async function limited() {
    const { host, card, pan } = await withCard({ memo: 'Fuel' });
    await host.perform(setRules, {
      card: card.id,
      ruleSet: { rules: [{ id: 'daily', maxTotal: '10.00', window: '24h' }] },
    });
    return { host, card, pan };
  }

  it("has the old card's rules and velocity, and gets back what is reversed on any card before it", async () => {
    const { host, card, pan } = await limited();
    const sale = purchase(pan, 700);
    await host.send(sale);
    const middle = await host.replace(card);
    const last = await host.replace(middle);

    expect(last).toMatchObject({ replaces: middle.id, accountId: card.accountId, memo: 'Fuel', status: 'active' });
    expect(await host.shown(card)).toMatchObject({ status: 'closed', replacedBy: middle.id });
    expect(await host.codes(purchase(last.pan, 301), reversalOf(sale, { stands: 200 }))).toBe('61 00');
    expect(await host.codes(purchase(last.pan, 801), purchase(last.pan, 800))).toBe('61 00');
    expect(await host.card(pan)).not.toHaveProperty('heir');
  });

  it("counts the old card's late completions and advices", async () => {
    const { host, card, pan } = await limited();
    const held = hold(pan, 900);
    await host.send(held);
    const next = await host.replace(card);

    expect(await host.codes(completionOf(held, 300), advice(pan, 200))).toBe('00 00');
    expect(await host.codes(purchase(next.pan, 501), purchase(next.pan, 500))).toBe('61 00');
  });

  it("takes over the old card's place in online banking", async () => {
    const { host, card, pan } = await withCard();
    const { id } = await host.perform(enrolMember, { member: '1-1-1', account: 'CHQ/1', name: 'Ann', pan });
    const next = await host.replace(card);
    const [held] = (await readItem(host.table, memberRef(id))).accounts;

    expect(host.vault.decrypt(held.encryptedPan, held.cardId)).toBe(next.pan);
    expect(await readItem(host.table, cardholderRef(next.id))).toEqual({ memberId: id });
  });

  it('is made once, and misses no purchase that races with it', async () => {
    const { host, card, pan } = await limited();
    const replacing = () => host.api.post(`/v1/cards/${card.id}/replace`);
    const [codes, replies] = await Promise.all([
      Promise.all([1, 2, 3, 4].map(() => host.code(purchase(pan, 100)))),
      Promise.all([replacing(), replacing()]),
    ]);
    const { id } = replies.find(({ status }) => status === 201).body;
    const { pan: newPan } = (await host.api.post(`/v1/cards/${id}/reveal`)).body;
    const left = 1_000 - 100 * codes.filter((code) => code === '00').length;

    expect(replies.map(({ status }) => status).sort()).toEqual([201, 409]);
    expect(await host.codes(purchase(newPan, left + 1), purchase(newPan, left))).toBe('61 00');
  });
});

it.each(dialects.map(({ name }) => name))('%s declines each new reason as it does a block or a rule', (dialect) => {
  const { codes } = compileLink({ dialect, settings: {} }).checked.profile;
  const [blocked, refused] = [codeOf(codes, 'card-blocked'), codeOf(codes, 'refused-by-rule')];
  const reasons = ['card-inactive', 'card-closed', 'card-used', 'other-merchant'] as const;

  expect(reasons.map((result) => codeOf(codes, result))).toEqual([blocked, blocked, blocked, refused]);
  expect([blocked, refused]).not.toContain(codeOf(codes, 'approved'));
});
