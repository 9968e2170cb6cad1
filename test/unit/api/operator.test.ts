import { describe, expect, it } from 'vitest';
import { jobsStage } from '../../../functions/jobs/stage.ts';
import { memberRef, writeRecords } from '../../../shared/banking/member-items.ts';
import { accountRef } from '../../../shared/ledger/accounts.ts';
import { audit } from '../../../shared/ledger/audit.ts';
import { addBatchItem } from '../../../shared/ledger/totals/batches.ts';
import { recordStart } from '../../../shared/operations/audit-records/record-start.ts';
import { generateKey } from '../../../shared/operations/keys/new-versions.ts';
import { migrate } from '../../../shared/operations/migration/migrate.ts';
import { listTerminals } from '../../../shared/operations/terminals/terminals.ts';
import { transact } from '../../../shared/platform/table/unit-of-work.ts';
import { safRef } from '../../../shared/switch/store-and-forward/saf-items.ts';
import { parked } from '../../../shared/switch/store-and-forward/saf-message.ts';
import { terminalDirectory } from '../../../shared/terminals/terminal-items.ts';
import { takeVouchers } from '../../../shared/terminals/vouchers/voucher-stock.ts';
import { apiOf } from '../../support/api.ts';
import { withinGrants } from '../../support/grants.ts';
import { newPan, purchase, reversalOf } from '../../support/messages.ts';
import { operatorOf } from '../../support/operations.ts';
import { memoryPipeline } from '../../support/pipeline.ts';
import { phoneCompany, shop } from '../../support/terminal-estate.ts';

const tick = { type: 'tick', job: 'jobs' };

/** The API's functions may not scan the table. */
async function served(more = {}) {
  const host = memoryPipeline();
  const api = await apiOf(host, { table: { ...host.ports.table, scan: undefined }, ...more });
  async function ok(method, path, body?) {
    const reply = await api.call(method, path, body);
    expect(reply.status, reply.text).toBeLessThan(300);
    return reply.body;
  }
  /** Every item of a list, read two at a time. */
  async function all(path) {
    const items = [];
    for (let cursor = ''; cursor !== null; ) {
      const page = await ok('get', `${path}${path.includes('?') ? '&' : '?'}limit=2${cursor && `&cursor=${cursor}`}`);
      items.push(...page.data);
      cursor = page.nextCursor;
    }
    return items;
  }
  return { host, api, ok, all, pan: await host.addCard(100_000) };
}

const edit = ({ table }, ref, change) => transact(table, async (unit) => unit.put(ref, change(await unit.read(ref))));

it("shows a day's totals, journal and refusals, and closes the day once", async () => {
  const { host, ok, all, pan } = await served();
  const sales = [purchase(pan, 100), purchase(pan, 250), purchase(pan, 7)];
  for (const sale of sales) await host.send(sale);
  await host.send(purchase(pan, 1, { 49: undefined, 11: '999999' }));

  const [{ currencies }] = await all('/v1/totals?link=demo');
  expect(currencies[0].figures.map(({ value }) => value)).toContain('357');
  expect(await all('/v1/links/demo/journal')).toHaveLength(3);
  expect(await all(`/v1/links/demo/journal?stan=${sales[1].fields[11]}`)).toMatchObject([{ amount: { minor: '250' } }]);
  expect(await all('/v1/links/demo/refusals?stan=999999')).toMatchObject([{ responseCode: '30' }]);
  const close = () => ok('post', '/v1/links/demo/cutover', { day: '2026-12-21' });
  expect([await close(), await close()]).toMatchObject([{ changed: true }, { changed: false }]);
  expect(await all('/v1/business-days')).toEqual([{ link: 'demo', day: '2026-12-22', open: true }]);
});

it('lists and dismisses exception items, and names the key in the audit record', async () => {
  const { host, api, ok, all, pan } = await served();
  await host.send(reversalOf(purchase(pan, 100)));
  const [item] = await all('/v1/exception-items');

  await ok('post', `/v1/exception-items/${item.id}/dismiss`);

  expect([item.topic, JSON.stringify(item).includes(pan)]).toEqual(['unmatched-reversal', false]);
  expect([await all('/v1/exception-items'), await all('/v1/exception-items?status=settled')]).toMatchObject([
    [],
    [{ id: item.id }],
  ]);
  expect(await all(`/v1/audit-records?subject=${item.id}`)).toMatchObject([{ actor: `admin (${api.id})` }]);
});

it("finds a subject's rare audit records in pages that each read a bounded number", async () => {
  const { host, ok, all } = await served();
  for (const atMs of [1, 9_000]) await recordStart(host.table, { actor: 'ann', action: 'test', subject: 'rare', atMs });
  const { query } = host.table;
  const others = Array.from({ length: 4_500 }, (_, at) => ({
    sk: `${new Date(5_000 - at).toISOString()}#`,
    subject: 'other',
  }));
  host.table.query = async function* (pk, range) {
    const items = [...(await Array.fromAsync(query(pk, range))), ...(pk === 'changes#0' ? others : [])];
    yield* items.filter(({ sk }) => !range.after || sk < range.after).sort((a, b) => (a.sk < b.sk ? 1 : -1));
  };

  expect(await ok('get', '/v1/audit-records?subject=rare')).toMatchObject({
    data: [{}],
    nextCursor: expect.any(String),
  });
  expect((await all('/v1/audit-records?subject=rare')).map(({ at }) => Date.parse(at))).toEqual([9_000, 1]);
});

it('lists keys by check value alone, and links and log events by name', async () => {
  const { host, ok, all } = await served();
  await operatorOf(host).perform(generateKey, { name: 'zone', usage: 'pin-encryption' });
  await ok('post', '/v1/links/demo/stop');

  const [key] = await all('/v1/keys');

  expect(Object.keys(key.versions[0])).toEqual([
    'version',
    'algorithm',
    'lengthBytes',
    'checkValue',
    'createdAt',
    'honouredUntil',
  ]);
  expect(await all('/v1/links')).toEqual([{ name: 'demo', side: 'listen', state: 'stopped', lines: [] }]);
  expect((await ok('get', '/v1/log-events?limit=1000')).data.map(({ id }) => id)).toContain('job-failed');
});

it('queues, lists and cancels scripts', async () => {
  const { host, ok, all, pan } = await served();
  const path = `/v1/cards/${host.vault.cardId(pan)}/scripts`;
  const { id } = await ok('post', path, { command: 'put-data', tag: '9f58', value: '0a' });

  await ok('post', `${path}/${id}/cancel`);

  expect(await all(path)).toMatchObject([{ id, tag: '9F58', state: 'cancelled' }]);
});

it('originates messages once for each reference, and resends and dismisses them', async () => {
  let prompts = 0;
  const { host, ok, all } = await served({ promptForwarder: async () => (prompts += 1) });
  const chargeback = { reference: 'case-1', pan: newPan(), amountMinor: '1250', currency: 'USD' };
  const send = () => ok('post', '/v1/links/demo/originate/chargeback', chargeback);
  await ok('post', '/v1/links/demo/originate/totals', { currency: 'USD' });
  const [first, again] = [await send(), await send()];
  await ok('post', '/v1/links/demo/originate/file-update', { pan: newPan(), status: 'lost' });
  const park = () => edit(host, safRef(first.id), (saf) => parked(saf, 'expired'));

  expect([first, again]).toMatchObject([
    { isNew: true, amount: { minor: '1250' } },
    { isNew: false, id: first.id },
  ]);
  expect(await all('/v1/store-and-forward')).toHaveLength(3);
  await park();
  expect(await ok('post', '/v1/store-and-forward/resend')).toEqual({ resent: [first.id] });
  await park();
  await ok('post', `/v1/store-and-forward/${first.id}/dismiss`);
  expect([(await all('/v1/store-and-forward')).length, prompts]).toEqual([2, 2]);
});

it('enrols members, and shows their records with card numbers masked', async () => {
  const { host, api, ok, all, pan } = await served();
  const row = async (member) => ({ member, pan: await host.addCard(0), account: 'CHQ/1', name: 'Bob' });
  const { id } = await ok('post', '/v1/members/5-1-1/accounts', { pan, account: 'CHQ/1', name: 'Ann' });
  await ok('post', '/v1/members/import', { rows: [await row('5-1-2'), await row('5-1-3')] });
  await ok('post', `/v1/members/${id}/access-code`, { code: 'open sesame' });
  const order = { account: { category: 'A', type: 'CHQ', id: '1' }, schedule: { firstDay: '2027-01-01' } };
  const instruction = {
    kind: 'scheduled-payment',
    billerId: '7',
    reference: '4111111111111111',
    amount: { minor: 5n, currency: '840' },
    ...order,
  };
  await transact(host.table, async (unit) => {
    await unit.read(memberRef(id));
    writeRecords(unit, host.vault, id, {
      lastNumber: 1,
      records: [{ number: 1, enteredOn: '2026-12-21', instruction }],
    });
  });

  const { body, text } = await api.get(`/v1/members/${id}`);

  expect(body).toMatchObject({ accessCode: 'temporary', records: [{ number: 1, amount: { minor: '5' } }] });
  expect([pan, '4111111111111111', 'encrypted'].filter((secret) => text.includes(secret))).toEqual([]);
  expect((await all('/v1/members')).map(({ name }) => name)).toEqual(['Ann', 'Bob', 'Bob']);
  const refused = await api.post('/v1/members/import', {
    rows: [await row('5-1-4'), { ...(await row('5-1-5')), pan }],
  });
  expect([refused.status, refused.body.rows.faults[0].line]).toEqual([400, 2]);
});

describe('terminals', () => {
  const path = '/v1/links/demo/terminals';

  it('are added, imported, blocked and listed, with their batches', async () => {
    const { host, api, ok, all, pan } = await served();
    await ok('post', path, { ...shop, currency: 'USD' });
    await ok('post', `${path}/import`, { terminals: [2, 3].map((n) => ({ ...shop, terminalId: `TERM000${n}` })) });
    await ok('post', `${path}/TERM0002/block`);
    for (const minor of [1, 2, 3]) {
      host.clock.nowMs += 1;
      await host.send(purchase(pan, minor));
    }
    for (const { transactionId, at, amount } of await all('/v1/links/demo/journal')) {
      const item = { transactionId, atMs: Date.parse(at), amount };
      await transact(host.table, async (unit) =>
        addBatchItem(unit, { link: 'demo', owner: 'TERM0001', batch: 1 }, item),
      );
    }

    expect((await all(path)).map(({ status }) => status)).toEqual(['active', 'blocked', 'active']);
    expect(await ok('get', `${path}/TERM0001/batches/open`)).toMatchObject({ batch: 1, currency: '840', close: null });
    expect((await all(`${path}/TERM0001/batches/1/items`)).map(({ standsMinor }) => standsMinor)).toEqual([
      '3',
      '2',
      '1',
    ]);
    expect((await api.get(`${path}/TERM0001/batches/last`)).body.path).toBe('batch');
  });

  it('of version 0.1.0 are listed by the command at once, and by the API once they are migrated', async () => {
    const { host, ok, all } = await served();
    await ok('post', path, shop);
    const ref = terminalDirectory('demo').entryRef('TERM0001');
    await transact(host.table, async (unit) => (await unit.read(ref)) && unit.delete(ref));
    const { perform } = operatorOf(host, { mayScan: true });

    expect([(await perform(listTerminals)).data, await all(path)]).toMatchObject([[shop], []]);
    await perform(migrate);
    expect(await all(path)).toMatchObject([shop]);
  });

  it('get tables and vouchers, whose codes are never shown', async () => {
    const { host, ok, all } = await served();
    const shelf = { biller: phoneCompany.id, product: 'N5' };
    await ok('patch', '/v1/links/demo/terminal-tables', { billers: [phoneCompany] });
    const vouchers = [1, 2, 3, 4].map((n) => ({ ...shelf, serial: `S${n}`, token: `1234567${n}` }));
    expect(await ok('post', '/v1/links/demo/vouchers', { vouchers })).toEqual({ added: 4, known: 0 });
    await transact(host.table, (unit) =>
      takeVouchers(unit, host.vault, { link: 'demo', ...shelf }, { count: 3, transactionId: 'lost' }),
    );

    expect((await ok('get', '/v1/links/demo/terminal-tables')).billers).toMatchObject([phoneCompany]);
    expect(await all('/v1/links/demo/vouchers')).toContainEqual({ ...shelf, left: 1, givenOut: 3 });
    expect(await all(`/v1/links/demo/vouchers/sold?${new URLSearchParams(shelf)}`)).toEqual(
      ['S3', 'S2', 'S1'].map((serial) => ({ serial, transactionId: 'lost', paid: false })),
    );
  });
});

it('lists dead letters in pages without their bodies, and redrives them', async () => {
  let letters = [1, 2, 3].map((n) => ({ id: `m${n}`, body: `secret ${n}`, sentAtMs: n }));
  const sent = [];
  const deadLetters = {
    queues: ['risk'],
    async drain(_queue, _limit, visit) {
      for (const letter of letters)
        if ((await visit(letter)) === 'delete') letters = letters.filter((each) => each !== letter);
    },
    sendBack: async (_queue, body) => sent.push(body),
    labelOf: () => ({ type: 'request' }),
  };
  const { ok, all } = await served({ deadLetters });

  expect(await all('/v1/dead-letters')).toEqual(
    [3, 2, 1].map((n) => ({ queue: 'risk', messageId: `m${n}`, sentAt: new Date(n).toISOString(), type: 'request' })),
  );
  expect([await ok('post', '/v1/dead-letters/redrive'), sent.length, await all('/v1/dead-letters')]).toEqual([
    { redriven: 3 },
    3,
    [],
  ]);
});

describe('a job', () => {
  /** Each invocation takes one step. `between` runs before each. */
  async function workOff(host, more = {}, between = async () => {}) {
    let nowMs = host.clock.nowMs;
    const stage = withinGrants('jobs', jobsStage({ ...host.ports, ...more, now: () => (nowMs += 6_000) }));
    do await between();
    while ((await stage(tick)).length > 0);
  }

  it('audits in many steps, and finds what the audit in memory does', async () => {
    const { host, ok, pan } = await served();
    for (let count = 0; count < 90; count += 1) await host.send(purchase(await host.addCard(500), 100));
    const account = accountRef((await host.card(pan)).accountId);
    await edit(host, account, (before) => ({ ...before, ledgerMinor: 7n }));
    const { id } = await ok('post', '/v1/audits');

    await workOff(host);

    const { entries, accounts, sheets } = await audit(host.table);
    expect(await ok('get', `/v1/audits/${id}`)).toMatchObject({
      ...{ status: 'done', entries, accounts, totalsShards: sheets, busy: [], differenceCount: 2 },
      differences: [
        { item: account.key.pk, figure: 'ledgerMinor', stored: '7', rebuilt: '100000' },
        { item: account.key.pk, figure: 'sum', stored: '99993', rebuilt: '0' },
      ],
    });
    expect(await Array.fromAsync(host.table.scan(['audit-note', 'audit-legs-note']))).toEqual([]);
  });

  it.each([
    [2, false],
    [Number.POSITIVE_INFINITY, true],
  ])('that audits takes %d purchases between its steps for no difference', async (most, staysBusy) => {
    const { host, ok, pan } = await served();
    const { id } = await ok('post', '/v1/audits');
    let purchases = 0;

    await workOff(host, {}, async () => purchases++ < most && host.send(purchase(pan, 1)));

    const { status, differences, busy } = await ok('get', `/v1/audits/${id}`);
    expect([status, differences, busy.some((item) => item.startsWith('account#'))]).toEqual(['done', [], staysBusy]);
  });

  it('publishes the events of a span again', async () => {
    const { host, ok, pan } = await served();
    const times = [];
    for (const minor of [1, 2, 3]) {
      host.clock.nowMs += 1_000;
      times.push(new Date(host.clock.nowMs).toISOString());
      await host.send(purchase(pan, minor));
    }
    const { id } = await ok('post', '/v1/event-resends', { from: times[0], to: times[2] });
    const published = [];

    await workOff(host, { events: { publish: async ({ amount }) => published.push(amount.minor) } });

    expect([published, await ok('get', `/v1/event-resends/${id}`)]).toMatchObject([
      [1n, 2n],
      { status: 'done', resent: 2 },
    ]);
  });
});
