import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { pythonWith } from '../../infra/tools/python.ts';
import { openIpm } from '../../shared/clearing/ipm/read-ipm.ts';
import { fileInMemory } from '../../shared/platform/file-source.ts';
import { ipmFile, presentment, usd } from '../support/clearing-files.ts';

const script = fileURLToPath(new URL('cardutil_files.py', import.meta.url));
const layouts = ['latin_1', 'cp500'].flatMap((encoding) => [false, true].map((blocked) => ({ encoding, blocked })));
const pan = '5100000000000016';

let cardutil;
beforeAll(async () => {
  const python = await pythonWith(['cardutil==0.7.3']);
  cardutil = (jobs) => JSON.parse(execFileSync(python, [script], { input: JSON.stringify(jobs), maxBuffer: 1e8 }));
});

const sale = {
  MTI: '1240',
  DE2: pan,
  DE3: '000000',
  DE4: 10_000,
  DE5: 10_850,
  DE6: 10_900,
  DE12: '2026-12-21 18:30:00',
  DE14: '2912',
  DE22: 'M10101C00000',
  DE24: '200',
  DE25: '1403',
  DE26: 5812,
  DE31: '15555556355000000000017',
  DE37: '635518000123',
  DE38: 'A1B2C3',
  DE41: 'TILL0001',
  DE42: 'SHOP1',
  DE43: 'CAFÉ DU PORT\\1 QUAI NORD\\MARSEILLE\\13002        FRA',
  DE49: '978',
  DE50: '840',
  DE51: '840',
  DE55: '9f2608010203040506070882025c00',
  DE63: ' MCC01A2B31221  ',
  DE105: '001022abcdefghijklmnopqrstuv',
  PDS0146: '002901978000000000020840000000000022',
  PDS0148: '97828402',
};

function logicalFile(id, messages) {
  const totals = {
    PDS0301: `${messages.reduce((sum, { DE4 = 0 }) => sum + DE4, 0)}`.padStart(16, '0'),
    PDS0306: `${messages.length + 2}`.padStart(8, '0'),
  };
  const header = { MTI: '1644', DE24: '697', PDS0105: id, PDS0122: 'P' };
  const trailer = { MTI: '1644', DE24: '695', PDS0105: id, ...totals };
  return [header, ...messages, trailer].map((message, index) => ({ ...message, DE71: index + 1 }));
}

const entriesOf = async (hex) => Array.fromAsync((await openIpm(fileInMemory(Buffer.from(hex, 'hex')))).entries());

describe('cardutil', () => {
  it('writes files that we read alike in every layout, with several logical files in one', async () => {
    const messages = [
      ...logicalFile('0012612220000001234500001', [sale, { ...sale, DE3: '200000', PDS0025: 'R261221' }]),
      ...logicalFile('0012612220000001234500002', [
        { MTI: '1740', DE3: '190000', DE4: 500, DE24: '783', DE49: '840' },
        { MTI: '1644', DE24: '696', PDS0501: 'x'.repeat(900), PDS0502: 'y'.repeat(900) },
        { ...sale, DE24: '282', DE95: '0000000042' },
      ]),
    ];
    const [first, ...others] = await Promise.all(
      cardutil(layouts.map((each) => ({ ...each, messages }))).map(entriesOf),
    );

    expect(others).toEqual([first, first, first]);
    expect(first).toMatchObject([
      { header: { networkFileId: '0012612220000001234500001', isTest: false } },
      {
        record: {
          number: 2,
          kind: 'presentment',
          type: 'purchase',
          pan,
          amount: { minor: 10_000n, currency: '978' },
          settlement: usd(10_850),
          billing: usd(10_900),
          interchange: usd(22),
          reference: '15555556355000000000017',
          networkReferences: ['abcdefghijklmnopqrstuv', 'MCC01A2B31221', 'MCC01A2B3'],
          approvalCode: 'A1B2C3',
          date: '2026-12-21',
          hasMore: true,
          acceptor: { entryMode: 'chip', mcc: '5812', merchantId: 'SHOP1', name: 'CAFÉ DU PORT', country: 'FR' },
        },
      },
      { record: { type: 'refund', isReversal: true } },
      { header: { networkFileId: '0012612220000001234500002' } },
      { record: { kind: 'fee', type: 'debit-adjustment', amount: usd(500) } },
      { record: { kind: 'other', label: '1644/696' } },
      { record: { kind: 'second-presentment', isPartial: true, issuerReference: '0000000042' } },
    ]);
  });

  it('writes files that we tell apart wherever a block happens to end', async () => {
    const jobs = Array.from({ length: 160 }, (_, shift) =>
      [false, true].map((blocked) => {
        const spaces = { MTI: '1644', DE24: '696', DE72: `.${' '.repeat(780 + shift)}` };
        return { encoding: 'cp500', blocked, messages: logicalFile('1', [spaces]) };
      }),
    ).flat();

    for (const hex of cardutil(jobs)) expect(await entriesOf(hex)).toHaveLength(2);
  });

  it('reads the files that we write', async () => {
    const acceptor = { entryMode: 'chip', channel: 'pos', mcc: '5411', name: 'Corner Shop', country: 'US' };
    const records = [
      ...Array.from({ length: 9 }, () => presentment(pan, 1_250, { approvalCode: 'ABC123', acceptor })),
      presentment(pan, 700, { kind: 'chargeback', isPartial: true, reasonCode: '4837', interchange: usd(-9) }),
    ];
    const jobs = layouts.map(async ({ encoding, blocked }) => {
      const file = await ipmFile(records, { id: '1', blocked, encoding: encoding === 'cp500' ? 'ebcdic' : 'ascii' });
      return { encoding, blocked, file: file.toString('hex') };
    });

    for (const messages of cardutil(await Promise.all(jobs))) {
      expect(messages).toHaveLength(12);
      expect(messages[0]).toMatchObject({ MTI: '1644', DE24: '697', PDS0105: '1', PDS0122: 'P', DE71: 1 });
      expect(messages[1]).toMatchObject({ MTI: '1240', DE24: '200', DE2: pan, DE4: 1_250, DE38: 'ABC123', DE26: 5411 });
      expect(messages[1]).toMatchObject({ DE12: '2026-12-21 00:00:00', DE43: 'Corner Shop\\\\\\             USA' });
      expect(messages[10]).toMatchObject({ MTI: '1442', DE24: '453', DE25: '4837', DE4: 700, PDS0148: '8402' });
      expect(messages[10].PDS0146).toBe('001901840000000000009840000000000009');
      expect(messages[11]).toMatchObject({ DE24: '695', PDS0301: '0000000000011950', PDS0306: '00000012', DE71: 12 });
    }
  });
});
