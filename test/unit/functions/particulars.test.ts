import { describe, expect, it } from 'vitest';
import { toPublishedEvent } from '../../../events/published.ts';
import { parseConfig } from '../../../shared/config/read-config.ts';
import { journal } from '../../../shared/ledger/journal.ts';
import { readInputs } from '../../../shared/ledger/rules/rule-inputs.ts';
import { toJson } from '../../../shared/model/money.ts';
import { setRules } from '../../../shared/operations/rules/rules.ts';
import { showTransaction } from '../../../shared/operations/transactions/show-transaction.ts';
import { askingPipeline } from '../../support/decision-service.ts';
import { cardMessage } from '../../support/messages.ts';
import { operatorOf } from '../../support/operations.ts';
import { memoryPipeline } from '../../support/pipeline.ts';
import { documented } from '../shared/dialects/links.ts';

const [token, cavv] = ['4895370012003478', '0700010972799396022310347279930000000000'];

async function entriesOf(host) {
  const entries = (await Array.fromAsync(host.table.scan([journal.name]))).map(journal.parse);
  return entries.filter(({ event }) => event !== 'opening');
}

describe('a wallet and 3-D Secure', () => {
  const online = { 12: '120000', 13: '1221', 15: '1221', 37: 'RRN000000001', 58: '0100000025' };
  const inWallet = { 124: `T116${token}T31140010030273W103103` };
  const verified = (code) => ({ 47: `*3D*\\0046CA42V3${cavv}`, 123: `TDVR01${code}` });

  async function buying(ruleSet) {
    const host = memoryPipeline({ link: { dialect: 'fis', settings: {} } });
    const pan = await host.addCard(1_000_000);
    await operatorOf(host).perform(setRules, { card: pan, ruleSet });
    async function buy(minor, fields) {
      await host.send(cardMessage('0100', pan, minor, { ...online, ...fields }));
      return (await entriesOf(host)).at(-1);
    }
    return { host, buy };
  }

  it("decide the manual's rules", async () => {
    const { buy } = await buying(documented('wallets.md'));
    const fired = [];
    for (const fields of [{}, inWallet, verified('2'), verified('D'), verified('1'), { 47: '*3D*\\0008SL041221' }]) {
      fired.push((await buy(20_000, fields)).rules?.[0]?.id);
    }

    expect(fired).toEqual(['large-online', undefined, undefined, 'large-online', 'failed-3ds', 'large-online']);
  });

  it('reach the event and a backtest, and leave no token and no value in the table', async () => {
    const { host, buy } = await buying({ rules: [{ id: 'one', when: { tokenRequestors: ['40010030273'] } }] });
    const entry = await buy(100, { ...inWallet, ...verified('2') });
    const expected = {
      wallet: { provider: 'apple-pay', tokenLastFour: '3478' },
      threeDSecure: { status: 'authenticated', verification: 'passed', hasValue: true },
    };

    expect(toPublishedEvent(entry)).toMatchObject({ ...expected, result: 'refused-by-rule' });
    expect(readInputs(entry.inputs, entry).traits).toMatchObject(expected);
    const items = await Array.fromAsync(host.table.scan(['journal', 'transaction', 'card']));
    expect(toJson([items, host.logged])).not.toMatch(new RegExp(`${token}|${cavv}`));
  });
});

it('the decision service and the transaction are told of the wallet, 3-D Secure and private fields', async () => {
  const settings = { wallet: { token: 121 }, threeDSecure: { value: 122 } };
  const host = await askingPipeline(undefined, { link: { settings, privateFields: { order: 120 } } });
  await host.send(cardMessage('0200', host.pan, 100, { 120: 'A-17', 121: token, 122: cavv }));
  const [{ id }] = await entriesOf(host);
  const transaction = await operatorOf(host).perform(showTransaction, { id });
  const expected = {
    wallet: { tokenLastFour: '3478' },
    threeDSecure: { hasValue: true },
    privateFields: { order: 'A-17' },
  };

  expect([host.service.asked[0], transaction, transaction.events[0]]).toMatchObject([expected, expected, expected]);
  expect(host.service.bodies[0]).not.toMatch(new RegExp(`${token}|${cavv}`));
});

describe('private fields', () => {
  const privateFields = { odometer: '62:1-7', note: 120, head: '121:1-8', tail: '121:9-16' };

  async function passedOn(fieldsOf, mti = '0200') {
    const host = memoryPipeline({ link: { privateFields } });
    const pan = await host.addCard(10_000);
    await host.send(cardMessage(mti, pan, 100, fieldsOf(pan)));
    return toPublishedEvent((await entriesOf(host))[0]).privateFields;
  }

  it.each(['0200', '0220'])('of a %s are on its event', async (mti) => {
    const note = '123e4567-e89b-12d3-a456-426614174000';

    expect(await passedOn(() => ({ 62: '0041877DIESEL', 120: note }), mti)).toEqual({ odometer: '0041877', note });
    expect(await passedOn(() => ({}), mti)).toBeUndefined();
  });

  it('are cut to length, and lose any card data that a peer has put there', async () => {
    const found = await passedOn((pan) => ({ 120: `${'x'.repeat(120)}5555 5555 5555 4444`, 121: pan }));

    expect(found).toEqual({ note: `${'x'.repeat(120)}********`, head: '00000000', tail: '00000000' });
  });

  const start = (dialect, places) => () =>
    parseConfig({ links: { a: { dialect, listen: { port: 0 }, privateFields: places } } }, 'the test');

  it.each([
    ...['pan', 2, '2:1-6', 14, 35, '45:1-5', 52, 55, '55.9F26', 102].map((place) => ['iso87-ascii', place]),
    ...[63, '63.02', '63.09:1-5', '63.12'].map((place) => ['elavon-eisop', place]),
    ...[47, '124.T1', '123.TD', '123.TD.CV'].map((place) => ['fis', place]),
    ...[48, '48.P55.T01'].map((place) => ['hps-sid', place]),
    ...[127, '127.10', '127.29.cavv'].map((place) => ['postbridge', place]),
  ])('on %s may not be %s', (dialect, place) => {
    expect(start(dialect, { it: place })).toThrow(`links.a.privateFields.it: ${place} can hold card data`);
  });

  it('may be a harmless part of a field with secrets, but no unknown place, and not more than eight', () => {
    const nine = Object.fromEntries([...'abcdefghi'].map((name) => [name, 62]));

    expect(start('elavon-eisop', { it: '63.04' })).not.toThrow();
    expect(start('fis', { it: '123.TD.VR' })).not.toThrow();
    expect(start('iso87-ascii', { it: '62.X' })).toThrow('field 62 has no subfield "X"');
    expect(start('iso87-ascii', nine)).toThrow('expected at most 8 fields');
  });
});
