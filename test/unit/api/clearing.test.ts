import { expect, it } from 'vitest';
import { apiOf } from '../../support/api.ts';
import { clearingOf } from '../../support/clearing.ts';
import { ipmFile, presentment, usd } from '../../support/clearing-files.ts';
import { hold, newPan } from '../../support/messages.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

it('takes a file, shows its progress and its records, and resolves what went to suspense', async () => {
  const host = memoryPipeline();
  const [pan, { promptClearing, drain }] = [await host.addCard(10_000), clearingOf(host)];
  const api = await apiOf(host, { promptClearing });
  const approvalCode = (await host.send(hold(pan, 1_000))).fields[38];
  const sale = presentment(pan, 1_100, { approvalCode, interchange: usd(2) });
  const bytes = await ipmFile([sale, presentment(newPan(), 300), presentment(newPan(), 40)], { encoding: 'ebcdic' });
  const upload = (file, key = 'first') =>
    api.post('/v1/clearing-files?link=demo&name=T112', file, { 'idempotency-key': key });

  expect(await upload(bytes.subarray(0, 200), 'cut')).toMatchObject({
    status: 400,
    body: { code: 'bad-clearing-file' },
  });
  const first = await upload(bytes);
  const [{ id }] = first.body.files;
  expect(first).toMatchObject({
    status: 201,
    body: { files: [{ status: 'matching', processed: 0, repeated: false }] },
  });
  await drain();
  expect((await upload(bytes)).body).toEqual(first.body);
  expect((await upload(bytes, 'second')).body.files).toMatchObject([{ id, status: 'done', repeated: true }]);

  expect((await api.get('/v1/clearing-files?link=demo')).body.data).toEqual([
    (await api.get(`/v1/clearing-files/${id}`)).body,
  ]);
  expect((await api.get(`/v1/clearing-files/${id}`)).body).toMatchObject({
    name: 'T112',
    processed: 3,
    outcomes: { matched: 1, suspense: 2 },
    totals: [{ kind: 'presentment', records: 3, settlement: { minor: '1440' }, interchange: { minor: '2' } }],
  });
  const page = await api.get(`/v1/clearing-files/${id}/records?limit=2`);
  const rest = await api.get(`/v1/clearing-files/${id}/records?cursor=${page.body.nextCursor}`);
  const [matched, posted, lost] = [...page.body.data, ...rest.body.data];
  expect(page.text).not.toContain(pan);
  expect((await api.get(`/v1/transactions/${matched.transactionId}`)).body).toMatchObject({
    status: 'settled',
    postedMinor: '1100',
    events: [{ type: 'authorization' }, { type: 'clearing', clearing: { fileId: id, reference: sale.reference } }],
  });

  const { accountId } = await host.card(pan);
  expect((await api.get('/v1/suspense-items')).body.data).toMatchObject([{ status: 'open' }, { status: 'open' }]);
  expect((await api.post(`/v1/suspense-items/${posted.suspenseId}/post`, { accountId })).body).toMatchObject({
    status: 'posted-by-operator',
    posted: { minor: '300' },
  });
  expect((await api.post(`/v1/suspense-items/${lost.suspenseId}/write-off`)).body.status).toBe('written-off');
  expect((await api.post(`/v1/suspense-items/${lost.suspenseId}/post`, { accountId })).status).toBe(409);
  expect((await api.get('/v1/suspense-items?status=resolved')).body.data).toHaveLength(2);
  expect((await api.get('/v1/clearing-files/none')).status).toBe(404);
  expect(await host.balances(pan)).toEqual({ ledger: 8_600, available: 8_600 });
});
