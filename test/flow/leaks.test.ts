import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { SendMessageCommand } from '@aws-sdk/client-sqs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { openHost } from '../../cli/host.ts';
import { toHex } from '../../shared/hsm/algorithms/bytes.ts';
import { demoKeys } from '../../shared/hsm/key-store/demo-keys.ts';
import { desKey, dip, keyChange, pin, swipe, testKeys, track, withMac } from '../support/cardholder.ts';
import { startKeyedHost } from '../support/keyed-host.ts';
import { bodiesIn, everythingIn, holding } from '../support/leaks.ts';
import { advice, message, purchase, reversalOf, withFields } from '../support/messages.ts';

const [pan, unknownPan] = ['4000028391746255', '4000027465019384'];
const newKey = '1C2A3B4C5D6E7F8091A2B3C4D5E6F708';
const blocks = [pin(pan), pin(pan, '1111'), pin(pan, '5678'), pin(unknownPan)].map((fields) => fields[52]);
const secrets = [
  pan,
  unknownPan,
  ...['cvv', 'icvv'].map((kind) => track(pan, kind).split('=')[1]),
  ...blocks,
  ...blocks.map((block) => toHex(desKey(demoKeys.zonePin.hex).decrypt(Buffer.from(block, 'hex')))),
  ...[
    ...Object.values(demoKeys).map(({ hex }) => hex),
    ...Object.values(testKeys).map(([, hex]) => hex),
    newKey,
  ].flatMap((key) => key.match(/.{16}/g)),
  keyChange(newKey).fields[96],
];

let host;
let parts;
beforeAll(async () => {
  host = await startKeyedHost();
  parts = openHost({ data: host.dev.dataDir });
  await host.issue([pan]);
});
afterAll(() => host?.stop());

const everything = () => everythingIn(host.dev, parts.sqs);

async function sendTraffic() {
  const { plain, maced, changing } = host.terminals;
  const all = { ...swipe(pan), ...pin(pan), 45: `B${track(pan).replace('=', '^A/B^')}` };
  const chip = (atc) =>
    dip(pan, atc, { fields: pin(pan), tags: { 57: track(pan, 'icvv').replace('=', 'D'), '5A': pan } });
  const inAdvice = { ...all, 55: chip(9).fields[55] };
  const sale = purchase(pan, 100, all);
  const exchanges = [
    [sale, '00'],
    [purchase(pan, 0, { 3: '920000', ...pin(pan), 59: pin(pan, '5678')[52] }), '00'],
    [withFields(chip(1), pin(pan, '5678')), '00'],
    [purchase(pan, 100, pin(pan, '1111')), '55'],
    [purchase(unknownPan, 100, pin(unknownPan)), '14'],
    [purchase(pan, 100, { 43: `PAID BY ${pan}`.padEnd(40), 48: track(pan) }), '00'],
    [advice(pan, 100, inAdvice), '00'],
    [reversalOf(sale, { fields: inAdvice }), '00'],
    // These are kept for operators.
    [reversalOf(purchase(pan, 100), { fields: inAdvice }), '00'],
    [advice(unknownPan, 100, { ...pin(unknownPan), 48: track(pan) }), '14'],
    [advice(pan, 100, { ...inAdvice, 49: undefined }), '30'],
    [message('0620', { 2: pan, ...all, 48: plain.codec.pack(sale).toString('latin1') }), '00'],
    [purchase(pan, 100, { ...all, 55: `5713${pan}D4` }), '30'],
    [purchase(pan, 100, { ...all, 35: `${pan}=49` }), '30'],
  ];
  const codes = [];
  for (const [request] of exchanges) codes.push(await plain.code(request));
  expect(codes).toEqual(exchanges.map(([, code]) => code));
  expect([await changing.code(keyChange(newKey)), await changing.code(keyChange(newKey, { 48: '0000' }))]).toEqual([
    '00',
    '63',
  ]);
  expect([await maced.code(withMac(maced.codec, chip(2))), await maced.code(chip(3))]).toEqual(['55', '63']);

  for (const whole of [purchase(pan, 100, all), advice(pan, 100, inAdvice)].map(plain.codec.pack)) {
    for (const bytes of [whole.subarray(0, -5), Buffer.concat([whole, Buffer.from(track(pan))])]) {
      expect((await plain.sendBytes(bytes)).fields[39]).toBe('30');
    }
  }
  // A key that the MAC algorithm cannot use sends this advice, frame and all, to the dead letters.
  await host.importKey('mac', 'mac', '0E329232EA6D0D73', '--replace', '--algorithm', 'des');
  maced.write(maced.codec.pack(withMac(maced.codec, advice(pan, 100, inAdvice), newKey)));
  plain.write(Buffer.from(track(pan)));
  await expect
    .poll(() => bodiesIn(parts.sqs, parts.resources.queues['crypto-dead']), { timeout: 120_000 })
    .toHaveLength(1);
}

it('leaves no PAN, track, PIN block or key in a queue, a dead letter, the table, a log or a file', async () => {
  await sendTraffic();
  const places = await everything();

  const text = (start) =>
    places
      .filter(({ place }) => place.startsWith(start))
      .map(({ bytes }) => bytes.toString('latin1'))
      .join();
  for (const type of ['frame', 'verify', 'request', 'answer', 'reply'])
    expect(text('file sqs')).toContain(`"type":"${type}"`);
  for (const kept of ['unmatched-reversal', 'unposted-advice', 'rejected', 'change-pin'])
    expect(text('table')).toContain(kept);
  for (const event of ['message-rejected', 'mac-refused', 'key-refused', 'record-failed'])
    expect(text('logs')).toContain(event);
  expect(secrets.flatMap((secret) => holding(places, secret).map((place) => `${secret} in ${place}`))).toEqual([]);
});

it('would find one, in each place and encoding', async () => {
  const planted = ['4000029182736450', '4000021029384756', '4000025647382910', '4000026758493021'];
  const [queued, stored, logged, filed] = planted;
  const QueueUrl = parts.resources.queues['risk-dead'];
  await parts.sqs.send(
    new SendMessageCommand({ QueueUrl, MessageBody: Buffer.from(`x${queued}y`).toString('base64') }),
  );
  const item = { pk: 'planted', sk: 'planted', version: 1, text: stored.replace(/\d/g, 'F$&') };
  await parts.table.commit([{ kind: 'put', item, expectedVersion: 0 }]);
  appendFileSync(join(host.dev.dataDir, 'logs', 'planted.log'), `card ${logged}`);
  appendFileSync(join(host.dev.dataDir, 'planted'), Buffer.from(`0${filed}F`, 'hex'));

  const places = await everything();
  expect(holding(places, queued)).toContain(`queue ${QueueUrl}`);
  expect(holding(places, stored)).toContain('table');
  expect(holding(places, logged)).toContain('logs');
  expect(holding(places, filed)).toEqual(['file planted']);
});
