import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DeleteMessageCommand, ReceiveMessageCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { apiFunctions } from '../../api/functions.ts';
import { tickBody } from '../../events/envelope.ts';
import { functionsOf, schedules } from '../../events/topology.ts';
import { createClient } from '../../exports/client.ts';
import { testChipRequest, testPinBlock, testTrack2 } from '../../shared/emv/test-card.ts';
import { toHex } from '../../shared/hsm/algorithms/bytes.ts';
import { checkValue, generateKey } from '../../shared/hsm/algorithms/key-transport.ts';
import { pvv } from '../../shared/hsm/algorithms/pin-verification.ts';
import { createDecisionLambda } from '../support/decision-lambda.ts';
import { givenEndpoint, openDeployment } from '../support/deployment.ts';
import { denied, needsOf } from '../support/iam.ts';
import { issuerPeer } from '../support/issuer-peer.ts';
import {
  cardMessage,
  completionOf,
  cutover,
  digits,
  figuresIn,
  hold,
  message,
  newPan,
  purchase,
  repeatOf,
  reversalOf,
  totalsRequest,
} from '../support/messages.ts';
import { connectTerminal } from '../support/terminal.ts';

const modes = ['staged', 'fused'];
const pin = '4071';
const patiently = { timeout: 60_000, interval: 250 };

// Each key is named after its usage. The host is not a demo, so they are its own.
const usages = ['pin-encryption', 'pin-verification', 'card-verification', 'cryptogram', 'key-encryption'];
const keys = Object.fromEntries(usages.map((usage) => [usage, generateKey('tdes', 16)]));
const hexOf = (usage) => keys[usage].key.toString('hex');
const pans = Object.fromEntries(modes.map((mode) => [mode, newPan()]));
const askingPan = newPan('400001');

const issuer = await issuerPeer();

/** The 1987 edition has no message for a terminal's own requests, so the link's settings give it one. */
const callHome = {
  title: 'Call home',
  mti: '0700',
  reply: '0710',
  echo: [7, 11, 41],
  means: { kind: 'terminal', actions: { otherwise: 'call-home' } },
};
/** A decision's time-out must fit into each link's. */
const deadlineMs = 60_000;
const config = {
  api: {},
  links: {
    acquirer: {
      dialect: 'iso87-ascii',
      listen: { port: 8583 },
      deadlineMs,
      pin: { key: 'pin-encryption' },
      keyChange: { key: 'key-encryption' },
      settings: { messages: { callHome } },
    },
    issuer: {
      dialect: 'iso87-ascii',
      deadlineMs,
      dial: { addresses: [{ host: '127.0.0.1', port: issuer.port }], answerMs: 60_000, echoEveryMs: 0 },
    },
  },
  routes: [{ panPrefixes: ['600000'], to: 'issuer', timeoutSeconds: 50 }],
  products: {
    debit: {
      panPrefixes: ['400000'],
      pin: { method: 'pvv', key: 'pin-verification' },
      cvv: { key: 'card-verification' },
      chip: { scheme: 'visa', cvns: ['12'], keys: { '01': { cryptogram: 'cryptogram' } } },
    },
  },
};

let deployment = null;
let apiKey = null;

async function dataOf(call) {
  const { data, error } = await call;
  expect(error).toBeUndefined();
  return data;
}

async function loadKeysAndCards() {
  for (const [usage, key] of Object.entries(keys)) {
    const { key: first } = generateKey('tdes', 16);
    const components = [first, Buffer.from(first.map((byte, index) => byte ^ key.key[index]))];
    const stdin = components.map((component) => `${component.toString('hex')}\n`).join('');
    await deployment.cli(['keys', 'import', usage, '--usage', usage, '--check-value', checkValue(key)], { stdin });
  }
  const file = join(deployment.folder, 'cards.csv');
  const rows = Object.values(pans).map(
    (pan) => `${pan},12/49,USD,100.00,${pvv(keys['pin-verification'], 1, pin, pan)}`,
  );
  writeFileSync(file, ['pan,expiry,currency,balance,pvv', ...rows, `${askingPan},12/49,USD,0,`].join('\n'));
  await deployment.cli(['cards', 'import', file]);
  const create = ['api-keys', 'create', '--name', 'app', '--role', 'admin', '--reveal', '--json'];
  apiKey = JSON.parse(await deployment.cli(create)).key;
}

function chipPurchase(pan, minor, { atc, enteredPin }) {
  const card = { pan, psn: '00', expiryYymm: '4912', serviceCode: '201' };
  const chip = { scheme: 'visa', cvn: '12', key: hexOf('cryptogram') };
  const { de55, checkReply } = testChipRequest(card, chip, { amountMinor: BigInt(minor), currency: '840', atc });
  const request = purchase(pan, minor, {
    22: '051',
    23: '000',
    35: testTrack2(card, hexOf('card-verification'), 'icvv'),
    52: testPinBlock(pan, enteredPin, hexOf('pin-encryption')),
    55: de55.toString('hex').toUpperCase(),
  });
  return { request, cardVerdict: (reply) => checkReply(Buffer.from(reply.fields[55], 'hex')) };
}

beforeAll(async () => {
  deployment = await openDeployment();
  const decision = await createDecisionLambda(deployment.endpoint, `${deployment.name}-issuer`);
  config.products.asking = { panPrefixes: ['400001'], funding: 'external', decision };
});
afterAll(() => Promise.all([deployment?.close(), issuer.close()]));

// One host, redeployed in each mode over the same data. The tests of a mode are the steps of one business day.
describe.each(modes)('a deployment in %s mode', (mode) => {
  const pan = pans[mode];
  let sale = null;
  let host = null;
  let terminal = null;
  let approval = null;
  let api = null;

  beforeAll(async () => {
    host = await deployment.deploy({ ...config, mode });
    if (mode === modes[0]) await loadKeysAndCards();
    sale = chipPurchase(pan, 2_500, { atc: 1, enteredPin: pin });
    terminal = await connectTerminal(host.hostFile.listening.acquirer.port);
    api = createClient({ url: host.hostFile.api.url, key: apiKey });
    return () => terminal.close();
  });

  it('approves a chip purchase with PIN, and the card accepts the ARPC', async () => {
    approval = await terminal.send(sale.request);

    expect(approval.fields[39]).toBe('00');
    expect(sale.cardVerdict(approval)).toBe('approved');
  });

  it('declines a wrong PIN', async () => {
    expect(await terminal.code(chipPurchase(pan, 100, { atc: 2, enteredPin: '9999' }).request)).toBe('55');
  });

  it('gives a repeat the first answer, and moves the money once', async () => {
    const again = await terminal.send(repeatOf(sale.request));

    expect(again.fields).toMatchObject({ 38: approval.fields[38], 39: '00' });
    expect(await terminal.balances(pan)).toEqual({ ledger: 7_500, available: 7_500 });
  });

  it('gives the money back on a reversal', async () => {
    expect(await terminal.code(reversalOf(sale.request))).toBe('00');
    expect(await terminal.balances(pan)).toEqual({ ledger: 10_000, available: 10_000 });
  });

  it('posts a completion and releases its hold', async () => {
    const held = hold(pan, 6_000);

    expect([await terminal.code(held), await terminal.code(completionOf(held, 4_200))]).toEqual(['00', '00']);
    expect(await terminal.balances(pan)).toEqual({ ledger: 5_800, available: 5_800 });
  });

  it('takes back a purchase whose connection has gone', async () => {
    const leaving = await connectTerminal(host.hostFile.listening.acquirer.port);
    const isVoid = ({ caller, input }) => caller === 'edge' && input.QueueUrl?.endsWith('-reversal');

    leaving.write(leaving.codec.pack(purchase(pan, 900)));
    leaving.socket.end();

    await vi.waitUntil(() => deployment.calls.some(isVoid), patiently);
    // The edge holds a totals request until its voids are confirmed.
    await terminal.send(totalsRequest());
    expect(await terminal.balances(pan)).toEqual({ ledger: 5_800, available: 5_800 });
  });

  it('opens and funds an account through the API, issues and reveals a card, and lists its purchase', async () => {
    const { id: accountId } = await dataOf(api.POST('/v1/accounts', { body: { currency: 'USD' } }));
    const params = { path: { id: accountId }, header: { 'Idempotency-Key': mode } };
    const credit = () =>
      dataOf(api.POST('/v1/accounts/{id}/credits', { params, body: { amountMinor: '5000', reference: mode } }));
    expect(await credit()).toEqual(await credit());
    const card = await dataOf(api.POST('/v1/cards', { body: { product: 'debit', accountId, type: 'virtual' } }));
    const shown = await dataOf(api.POST('/v1/cards/{id}/reveal', { params: { path: { id: card.id } } }));
    const yymm = shown.expiry.slice(2).replace('-', '');

    expect(shown.cvv2).toMatch(/^\d{3}$/);
    expect(await terminal.code(purchase(shown.pan, 1_250, { 14: yymm }))).toBe('00');

    const { data } = await dataOf(api.GET('/v1/transactions', { params: { query: { cardId: card.id } } }));
    expect(data).toMatchObject([{ accountId, result: 'approved', amount: { minor: '1250' } }]);
    expect(await dataOf(api.GET('/v1/accounts/{id}', { params }))).toMatchObject({ availableMinor: '3750' });
  });

  it('reconciles the day after its cutover', async () => {
    expect(await terminal.code(cutover())).toBe('00');

    const reply = await terminal.send(totalsRequest({ 15: approval.fields[15], 97: `D${digits(5_450, 16)}` }));

    expect(reply.fields[66]).toBe('1');
    expect(figuresIn(reply)).toMatchObject({ 75: 1, 76: 3, 87: 2_500, 88: 7_950, 97: -5_450 });
  });

  it("publishes the approval from the table's stream", async () => {
    const { sqs, resources } = deployment.stores();
    const QueueUrl = resources.queues.published;

    const event = await vi.waitUntil(async () => {
      const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
      for (const { ReceiptHandle } of Messages) await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
      return Messages.map(({ Body }) => JSON.parse(Body)).find((each) => each.approvalCode === approval.fields[38]);
    }, patiently);

    expect(event.amount).toMatchObject({ minor: '2500', currency: '840' });
  });

  it('repeats an advice to another issuer until it is acknowledged, and forwards a request', async () => {
    const routed = newPan('600000');
    const heard = () => issuer.heard.filter(({ fields }) => fields[2] === routed).map(({ mti }) => mti);
    issuer.script = ({ mti }, line) => mti !== '0120' && line.answer({ 38: 'ISSUER' });

    expect(await terminal.code(cardMessage('0120', routed, 100))).toBe('00');

    await vi.waitUntil(() => heard().includes('0121') && heard().includes('0120'), patiently);
    await vi.waitUntil(async () => (await deployment.cli(['advices', 'list'])).startsWith('Nothing'), patiently);
    expect((await terminal.send(hold(routed, 100))).fields).toMatchObject({ 38: 'ISSUER', 39: '00' });
  });

  it("follows the word of a product's Lambda, on a card with no balance here, and shows it", async () => {
    expect([await terminal.code(hold(askingPan, 100)), await terminal.code(hold(askingPan, 666))]).toEqual([
      '00',
      '51',
    ]);

    const { id: cardId } = await dataOf(api.POST('/v1/cards/search', { body: { pan: askingPan } }));
    const { data } = await dataOf(api.GET('/v1/transactions', { params: { query: { cardId, limit: 2 } } }));
    expect(data.map(({ events }) => events[0].decision)).toMatchObject([{ answer: 'decline' }, { answer: 'approve' }]);
  });

  it('serves a terminal that calls home', async () => {
    expect(await terminal.code(message('0700', { 41: 'TERM0001' }))).toBe('00');
  });

  it('takes a new PIN key, and checks the next PIN under it', async () => {
    keys['pin-encryption'] = generateKey('tdes', 16);
    const cryptogram = toHex(keys['key-encryption'].encrypt(keys['pin-encryption'].key));

    expect(
      await terminal.code(message('0800', { 70: '101', 96: cryptogram, 48: checkValue(keys['pin-encryption']) })),
    ).toBe('00');
    const inquiry = { 3: '310000', 52: testPinBlock(pan, pin, hexOf('pin-encryption')) };
    expect(await terminal.code(purchase(pan, 0, inquiry))).toBe('00');
  });

  if (mode !== modes[0]) {
    it('has kept what was posted before the mode changed', async () => {
      expect(await terminal.balances(pans[modes[0]])).toEqual({ ledger: 5_800, available: 5_800 });
    });
  }

  // Steps that make new kinds of AWS call belong above this line.
  describe('the synthesized policies', () => {
    // The names are checked only when they change, as they do in the first deployment.
    const checks = mode === modes[0] ? ['check-names'] : [];
    const functions = [...functionsOf(mode).map(({ name }) => name), ...Object.keys(apiFunctions)];
    const parts = givenEndpoint ? ['edge'] : ['edge', ...checks, ...functions];
    const callerOf = (part) => (part === 'edge' ? part : `${deployment.name}-${part}`);
    let needs = null;

    async function runSchedules() {
      const { sqs, resources } = deployment.stores();
      for (const { job, queue } of schedules) {
        const reader = functionsOf(mode).find(({ inputs }) => inputs.includes(queue));
        const seen = deployment.calls.length;
        await sqs.send(new SendMessageCommand({ QueueUrl: resources.queues[queue], MessageBody: tickBody(job) }));
        await vi.waitUntil(
          () => deployment.calls.slice(seen).some(({ caller }) => caller === callerOf(reader.name)),
          patiently,
        );
      }
    }

    beforeAll(async () => {
      if (!givenEndpoint) await runSchedules();
      // An edge that stops removes its queue.
      expect(await host.stop()).toBe(0);
      // A function of the mode before may have run while it was being replaced.
      const replaced = modes.flatMap(functionsOf).filter(({ name }) => !parts.includes(name));
      needs = needsOf(deployment.calls.filter(({ caller }) => !replaced.some(({ name }) => caller === callerOf(name))));
    });

    it('allow every call that the functions and the edge made', () => {
      expect(new Set(needs.map(({ caller }) => caller))).toEqual(new Set(parts.map(callerOf)));
      expect(denied(deployment.policies(), needs)).toEqual([]);
    });

    it('would be found wanting without any one action that was used', () => {
      const policies = deployment.policies();

      for (const need of needs) {
        const weakened = policies[need.caller].map(({ actions, resources }) => ({
          resources,
          actions: actions.filter((action) => action !== need.action),
        }));
        expect(denied({ ...policies, [need.caller]: weakened }, needs)).toContainEqual(need);
      }
      expect(needs.map(({ action }) => action)).toEqual(
        expect.arrayContaining(['dynamodb:PutItem', 'sqs:DeleteQueue']),
      );
    });

    it('would refuse the edge the payment key, and a queue that it does not feed', () => {
      const { kmsKeys, queues } = deployment.stores().resources;
      const strays = needsOf([
        { caller: callerOf('edge'), service: 'kms', operation: 'Decrypt', input: { KeyId: kmsKeys.payment } },
        { caller: callerOf('edge'), service: 'sqs', operation: 'SendMessageBatch', input: { QueueUrl: queues.risk } },
      ]);

      expect(denied(deployment.policies(), strays)).toHaveLength(2);
    });
  });
});

it('stops a deployment that would drop a link in use', async () => {
  const { acquirer, ...others } = config.links;

  const deploying = deployment.deploy({ ...config, mode: modes.at(-1), links: { ...others, network: acquirer } });

  await expect(deploying).rejects.toThrow(/cdk deploy failed.*drops links\.acquirer/s);
});
