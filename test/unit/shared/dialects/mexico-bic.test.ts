import { describe, expect, test } from 'vitest';
import { compileLink } from '../../../../shared/dialects/compile-link.ts';
import { postedOn } from '../../../conformance/issuer.ts';
import { track } from '../../../support/cardholder.ts';
import { keyedPipeline } from '../../../support/keyed-pipeline.ts';
import { digits } from '../../../support/messages.ts';
import { vectors } from '../../../support/vectors.ts';
import { keptNotices, orders } from './ledger-checks.ts';
import { nowMs, pan, track2 } from './links.ts';

const link = (settings = {}) => compileLink({ dialect: 'mexico-bic', settings });

function answer(text, outcome, dialect = link()) {
  const reading = dialect.read(Buffer.from(text));
  if (reading.returned) return reading.returned.toString();
  return dialect.codec.pack(dialect.reply(reading.context, reading.outcome ?? outcome, nowMs)).toString();
}

const acceptor = 'TIENDA LA ESQUINA     MONTERREY    NL MX';
const issuer = '019B002PRO1000        ';
const tokens = '& 0000300040! Q200002 03! C000006 123! x';

// Fields 3, 4, 7, 11, 12, 13, 17, 18, 22, 32, 35, 37, 41, 43, 48, 49, 60, 61, 62 and 63.
const purchase = [
  ...['ISO025000070', '0200', '3238C40128A1801E', '000000', '000000001500', '0304050600', '000042', '230600', '0303'],
  ...['0304', '5411', '901', '03123', `28${track2}`, 'RRN000000001', 'TERMINAL00000001', acceptor],
  ...['0271234567            00010002', '484', '016B001PRO1-3600000', issuer, '01064000     ', `040${tokens}`],
].join('');

// Fields 3, 4, 7, 11, 12, 13, 15, 17, 22, 32, 35, 37, 38, 39, 41, 49, 61 and 63.
const approval = [
  ...['ISO025000070', '0210', '323A84012E80800A', '000000', '000000001500', '0304050607', '000042', '230600', '0303'],
  ...['0305', '0304', '901', '03123', `28${track2}`, 'RRN000000001', 'A1B2C3', '00', 'TERMINAL00000001', '484', issuer],
  `040${tokens}`,
].join('');
const approved = { result: 'approved', approvalCode: 'A1B2C3', businessDay: '2026-03-05' };

describe('on the wire', () => {
  test('a purchase has its PAN in the track, and is written back to the same bytes', () => {
    const { read, codec } = link();
    expect(read(Buffer.from(purchase)).request).toMatchObject({
      card: { pan, expiry: '3012' },
      amount: { minor: 1_500n, currency: '484' },
      acceptor: { merchantId: '1234567', terminalId: 'TERMINAL00000001', name: 'TIENDA LA ESQUINA', country: 'MX' },
    });
    expect(codec.pack(codec.unpack(Buffer.from(purchase))).toString()).toBe(purchase);
  });

  test('its reply returns the header, the track and the tokens', () => {
    expect(answer(purchase, approved)).toBe(approval);
    expect(answer(purchase, approved, link({ responder: '5' })).slice(0, 16)).toBe('ISO0250000750210');
  });

  test('tokens are walked by their lengths, and hidden from display', () => {
    const { codec } = link();
    expect(codec.subfield(63, tokens, 'tokens.C0')).toBe('123! x');
    expect(codec.mask({ mti: '0200', fields: { 63: tokens } }).fields[63]).toBe('*'.repeat(40));
  });

  test('a token from which the link reads the CVV2 is left out of the reply, and the header is counted anew', () => {
    const dialect = link({ places: { cvv2: '63.tokens.C0:1-3' } });
    expect(dialect.read(Buffer.from(purchase)).credentials.cvv2).toBe('123');
    expect(answer(purchase, approved, dialect)).toBe(approval.replace(`040${tokens}`, '024& 0000200024! Q200002 03'));
  });

  test('a header token that miscounts is accepted, and put right', () => {
    expect(answer(purchase.replace('0000300040', '0000300038'), approved)).toBe(approval);
  });

  test('a balance is returned in field 4, with a minus sign if it is overdrawn', () => {
    const balances = { currency: '484', ledgerMinor: 0n, availableMinor: -250n };
    expect(answer(purchase, { ...approved, balances })).toBe(approval.replace('000000001500', '-00000000250'));
  });

  test.each([
    ['a track without a PAN', `28${track2}`, '05ABCDE', '035'],
    ['a token that overruns', 'C000006', 'C000007', '063'],
    ['an amount with a letter', '000000001500', '0000000015X0', '004'],
    ['a field that cannot be read', '5411', '54X1', '018'],
    ['a length that overruns', '040&', '049&', '063'],
  ])('%s comes back as a 9200 that names its field', (_fault, good, bad, status) => {
    const faulty = purchase.replace(good, bad);
    expect(answer(faulty)).toBe(`ISO0250${status}709200${faulty.slice(16)}`);
  });

  test.each(['0100', '0500', '0820'])('an %s is rejected', (mti) => {
    expect(answer(`ISO005000070${mti}0020000000000000000042`)).toBe(
      `ISO0050000709${mti.slice(1)}0020000000000000000042`,
    );
  });

  test.each([
    ['301', '00'],
    ['162', '05'],
  ])('network code %s is answered %s, with our capabilities', (code, expected) => {
    const request = `ISO0060000700800822000000000000004000000000000000304050600000042${code}`;
    expect(answer(request, { result: 'acknowledged' })).toBe(
      `ISO0060000700810822000000201000004000000000000000304050607000042${expected}00611N001${code}`,
    );
    expect(
      link()
        .codec.subfields(48, '11N001')
        .map(({ value }) => value),
    ).toEqual([...'11N001']);
  });

  test.each([
    [{ kind: 'network', action: 'echo' }, 'ISO006000070'],
    [{ kind: 'cutover' }, 'ISO006000060'],
  ])('our own %o has the header %s', (request, header) => {
    const { codec, compose } = link();
    expect(
      codec
        .pack(compose({ request, stan: '1', nowMs }))
        .toString()
        .slice(0, 12),
    ).toBe(header);
  });

  test('fields 32 and 35 can be fixed', () => {
    const fixed = purchase.replace(`0312328${track2}`, `00000000123${track2.padEnd(37)}`);
    expect(link({ lengthPrefixes: false }).read(Buffer.from(fixed)).credentials.track2).toBe(track2);
  });

  for (const { name, mti, note } of vectors('mexico-bic.json')) {
    test(`the specification's ${name} is written as printed`, () => {
      const starts = note.match(/ISO\d{13}[0-9A-F]*/g);
      if (mti === '9200') {
        const faulty = starts[0] + purchase.slice(16).replace(`28${track2}`, '01X');
        return expect(answer(faulty).slice(0, 16)).toBe(starts[1]);
      }
      const listed = [...note.matchAll(/gives (?:fields 1,)?([\d,]+\d)/g)].flatMap(([, list]) => list.split(','));
      const header = Buffer.from(starts[0].slice(0, 12)).toString('hex');
      const packed = link().codec.pack({
        mti,
        header,
        fields: Object.fromEntries(listed.map((field) => [field, '1'])),
      });
      expect(packed.toString().slice(0, 48)).toBe(starts[0]);
    });
  }
});

let stan = 0;

/** A host with one card of 100.00. Every message on it has the same reference, and a trace number of its own. */
async function open(settings = {}) {
  const host = await keyedPipeline({ link: { dialect: 'mexico-bic', settings } });
  const card = await host.issue({ currency: '484' });
  const { fields: sale } = link().codec.unpack(Buffer.from(purchase));
  return {
    ...host,
    pan: card,
    on: (mti, minor, fields) => ({
      mti,
      fields: {
        ...sale,
        4: digits(minor, 12),
        11: digits(++stan, 6),
        35: track(card),
        39: mti === '0200' ? undefined : '00',
        ...fields,
      },
    }),
    async expectLeft(minor) {
      expect(await host.balances(card)).toEqual({ ledger: minor, available: minor });
      expect(await postedOn(host, 'demo')).toBe(10_000 - minor);
      expect(await host.differences()).toEqual([]);
    },
  };
}

const naming = (mti, rrn = 'RRN000000001') => ({ 90: `${mti}${rrn}0303230600000304${'0'.repeat(10)}` });

describe('through the pipeline', () => {
  test.each([
    ['012', '=4912', '00'],
    ['810', 'D4912000000', '00'],
    ['012', '=4911', '54'],
    ['901', '=4912', '05'],
  ])('entry mode %s with a track that ends %s is answered %s', async (mode, tail, code) => {
    const host = await open();
    expect(await host.code(host.on('0200', 1_000, { 22: mode, 35: host.pan + tail }))).toBe(code);
    await host.expectLeft(code === '00' ? 9_000 : 10_000);
  });

  test.each([
    [false, '05'],
    [true, '00'],
  ])('with trustChipReads %s, a chip read is answered %s', async (trustChipReads, code) => {
    const host = await open({ trustChipReads });
    expect(await host.code(host.on('0200', 1_000, { 22: '051', 35: track(host.pan, 'icvv') }))).toBe(code);
  });

  test('a reversal needs no field 90, and its reply has the track up to the expiry', async () => {
    const host = await open();
    await host.send(host.on('0200', 1_000));
    const { mti, fields } = await host.send(host.on('0420', 1_000, { 43: '** REVERSAL FOR LATE/UNSOL RESPONSE **' }));
    expect([mti, Object.keys(fields).join()]).toEqual(['0430', '3,4,7,11,32,35,37,39,41,49,61']);
    expect(fields[35]).toBe(`${host.pan}=4912`);
    await host.expectLeft(10_000);
  });

  test.each([
    ['field 90', naming('0200'), 10_000],
    ['nothing', {}, 9_000],
  ])('a reversal with another local time, which names the sale by %s', async (_by, fields, left) => {
    const host = await open();
    await host.codes(host.on('0200', 1_000), host.on('0421', 1_000, { 12: '230700', ...fields }));
    await host.expectLeft(left);
  });

  test.each(orders(['0200', '0220']))('an advice restates its sale: %s %s', async (...order) => {
    const host = await open();
    for (const mti of [...order, '0221']) await host.send(host.on(mti, mti === '0200' ? 1_000 : 1_150));
    await host.expectLeft(8_850);
    await host.send(host.on('0420', 1_150, naming('0220')));
    await host.expectLeft(9_000);
  });

  test.each([
    ['add', '220000', 9_300],
    ['add', '020000', 8_700],
    ['replace', '220000', 9_700],
    ['replace', '200000', 9_300],
  ])(
    'where adjustments %s, an advice of %s for 3.00 after a sale of 10.00 leaves %i',
    async (adjustments, code, left) => {
      const host = await open({ adjustments });
      expect(await host.codes(host.on('0200', 1_000), host.on('0220', 300, { 3: code }))).toBe('00 00');
      await host.expectLeft(left);
    },
  );

  test('a second advice restates the first, where no 0200 came', async () => {
    const host = await open();
    expect(await host.codes(host.on('0220', 1_000), host.on('0220', 1_150))).toBe('00 00');
    await host.expectLeft(8_850);
  });

  test.each([{}, naming('0220')])('the reversal of an adjustment leaves its sale: %o', async (fields) => {
    const host = await open();
    const adjustment = { 3: '220000' };
    await host.codes(host.on('0200', 1_000), host.on('0220', 300, adjustment));
    await host.send(host.on('0420', 300, { ...adjustment, ...fields }));
    await host.expectLeft(9_000);
  });

  test('the reversal of an advised sale leaves its adjustment', async () => {
    const host = await open();
    await host.codes(host.on('0220', 1_000), host.on('0220', 300, { 3: '020000' }));
    await host.send(host.on('0420', 1_000, naming('0220')));
    await host.expectLeft(9_700);
  });

  test('a malformed reversal is rejected and kept, without its card data', async () => {
    const host = await open();
    const { mti, header } = await host.send(host.on('0420', 1_000, { 37: undefined }));
    expect(Buffer.from(header, 'hex') + mti).toBe('ISO0260037709420');
    const notices = await keptNotices(host);
    expect(notices).toMatchObject([{ topic: 'rejected' }]);
    expect(JSON.stringify(notices)).not.toContain(host.pan);
  });

  test("the peer's reject is kept, posts nothing and gets no answer", async () => {
    const host = await open();
    const header = Buffer.from('ISO026003577').toString('hex');
    expect(await host.send({ ...host.on('9220', 1_000), header })).toBeUndefined();
    expect(await keptNotices(host)).toMatchObject([{ topic: 'rejected-by-peer', detail: 'status 035' }]);
    await host.expectLeft(10_000);
  });
});

test.each([
  ['000000', undefined],
  ['310000', { currency: '484', ledgerMinor: 1_500n, availableMinor: 1_500n }],
])('field 4 of an issuer’s reply to %s is read as the balances %o', (code, balances) => {
  const { codec, interpret } = link();
  const { fields, ...reply } = codec.unpack(Buffer.from(approval));

  expect(interpret({ ...reply, fields: { ...fields, 3: code } }).outcome.balances).toEqual(balances);
});
