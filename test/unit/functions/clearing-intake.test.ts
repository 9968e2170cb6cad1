import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { S3Client } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { takeFiles } from '../../../functions/clearing-intake/take-files.ts';
import { writeCsv } from '../../../shared/clearing/csv/write-csv.ts';
import { listExceptions } from '../../../shared/ledger/exception-items.ts';
import { listClearingFiles } from '../../../shared/operations/clearing/files.ts';
import { clearingOf } from '../../support/clearing.ts';
import { ipmFile, presentment } from '../../support/clearing-files.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

const objects = new Map();
let interfere;

/** GetObject and DeleteObject with If-Match, as S3's reference describes them. */
const server = createServer((request, response) => {
  if (interfere?.(request, response)) return;
  const key = decodeURIComponent(new URL(request.url, 'http://s3').pathname).replace('/bucket/', '');
  const bytes = objects.get(key);
  const fail = (status, code) => response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`);
  if (!bytes) return fail(404, 'NoSuchKey');
  if (request.headers['if-match'] !== `"${hash('md5', bytes)}"`) return fail(412, 'PreconditionFailed');
  if (request.method === 'GET') return response.writeHead(200, { 'content-length': bytes.length }).end(bytes);
  objects.delete(key);
  return response.writeHead(204).end();
});

let s3;
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const credentials = { accessKeyId: 'test', secretAccessKey: 'test' };
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  s3 = new S3Client({ endpoint, credentials, region: 'us-east-1', forcePathStyle: true, maxAttempts: 1 });
});
afterAll(() => {
  s3.destroy();
  server.close();
});
beforeEach(() => {
  objects.clear();
  interfere = undefined;
});

/** Puts a file into the bucket, and gives its notification. */
function drop(key, contents) {
  objects.set(key, Buffer.from(contents));
  const object = { key: encodeURI(key).replaceAll('%20', '+'), eTag: hash('md5', Buffer.from(contents)) };
  return JSON.stringify({ Records: [{ s3: { bucket: { name: 'bucket' }, object } }] });
}

async function start() {
  const host = memoryPipeline();
  const [pan, { promptClearing, drain, perform }] = [await host.addCard(10_000), clearingOf(host)];
  async function deliver(notification) {
    await takeFiles({ ...host.ports, promptClearing }, s3, notification);
    await drain();
  }
  const exceptions = () => Array.fromAsync(listExceptions(host.table, false));
  return { host, pan, deliver, perform, exceptions, ledger: async () => (await host.balances(pan)).ledger };
}

it('posts a dropped file once and removes it, though its notification comes twice', async () => {
  const { pan, deliver, perform, ledger } = await start();
  const first = drop('demo/T112 é.ipm', await ipmFile([presentment(pan, 100)], { encoding: 'ebcdic', blocked: true }));
  const second = drop('day.csv', writeCsv({ networkFileId: 'day', isTest: false }, [presentment(pan, 20)]));

  for (const notification of [first, first, second, JSON.stringify({ Event: 's3:TestEvent' })])
    await deliver(notification);

  expect([await ledger(), objects.size]).toEqual([9_880, 0]);
  expect((await perform(listClearingFiles)).data.map(({ name }) => name).sort()).toEqual([
    'day.csv',
    'demo/T112 é.ipm',
  ]);
});

it.each([
  ['demo/cut', -30, 'demo/cut: record 3: the file is cut short inside it; nothing was posted'],
  ['other/file', undefined, 'other/file: the configuration has no link named other'],
])('removes the refused %s, and leaves an exception item and an alarm', async (key, end, detail) => {
  const { host, pan, deliver, exceptions, ledger } = await start();

  await deliver(drop(key, (await ipmFile([presentment(pan, 100)])).subarray(0, end)));

  expect(await exceptions()).toMatchObject([{ topic: 'refused-clearing-file', detail }]);
  expect(host.logged.map(({ id }) => id)).toEqual(['clearing-file-refused']);
  expect([await ledger(), objects.size]).toEqual([10_000, 0]);
});

it.each([1, 2, 3, 4, 5])('keeps a sound file when download %i of it breaks off', async (broken) => {
  const { pan, deliver, exceptions, ledger } = await start();
  const contents = writeCsv({ networkFileId: 'day', isTest: false }, [presentment(pan, 20)]);
  const notification = drop('demo/day.csv', contents);
  let downloads = 0;
  interfere = (_request, response) =>
    ++downloads === broken &&
    response.writeHead(200, { 'content-length': contents.length }).write('type,', () => response.destroy());

  await expect(deliver(notification)).rejects.toThrow();
  expect([await exceptions(), objects.size]).toEqual([[], 1]);
  await deliver(notification);
  expect(await ledger()).toBe(9_980);
});

it('does not remove the file that has taken the place of the one that it read', async () => {
  const { pan, deliver, ledger } = await start();
  const next = await ipmFile([presentment(pan, 20)]);
  let notification = drop('demo/today', await ipmFile([presentment(pan, 100)]));
  interfere = ({ method }) => {
    if (method === 'DELETE') notification = drop('demo/today', next);
  };

  await deliver(notification);
  interfere = undefined;
  await deliver(notification);

  expect([await ledger(), objects.size]).toEqual([9_880, 0]);
});
