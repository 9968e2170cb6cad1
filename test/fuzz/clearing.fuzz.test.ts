import * as fc from 'fast-check';
import { expect } from 'vitest';
import { summarize } from '../../shared/clearing/check-file.ts';
import { writeCsv } from '../../shared/clearing/csv/write-csv.ts';
import { openClearingFile } from '../../shared/clearing/open-file.ts';
import { withoutCardData } from '../../shared/clearing/posting.ts';
import { clearingRecordSchema } from '../../shared/clearing/record.ts';
import { toJson } from '../../shared/model/money.ts';
import { fileInMemory } from '../../shared/platform/file-source.ts';
import { Refusal } from '../../shared/platform/refusal.ts';
import { mastercard, visa } from '../support/card-files.ts';
import { ipmFile, presentment, recordsOf, usd } from '../support/clearing-files.ts';
import { expectNone } from '../support/watch.ts';
import { damaged } from './damage.ts';
import { property, unlessRefused } from './property.ts';

const acceptor = { entryMode: 'chip', channel: 'pos', mcc: '5411', name: 'Corner Shop', country: 'US' };
const records = [
  ...[1, 2, 3, 4].map((minor) => presentment(visa, minor * 1_111, { acceptor, approvalCode: 'ABC123' })),
  presentment(mastercard, 70, { type: 'refund', isReversal: true, billing: usd(71), interchange: usd(-1) }),
  presentment(mastercard, 5, { hasMore: true, networkReferences: ['MCC01A2B31221'] }),
  presentment(undefined, 900, { kind: 'fee', type: 'debit-adjustment' }),
];
const layouts = ['ascii', 'ebcdic'].flatMap((encoding) => [false, true].map((blocked) => ({ encoding, blocked })));
const sumOf = (all) => all.reduce((sum, { amount }) => sum + (amount?.minor ?? 0n), 0n);

/** A damaged file is refused with a cause that names no card, or else has records that can be stored and read back. */
async function readDamaged(bytes) {
  const read = await unlessRefused([Refusal], [visa, mastercard], async () => {
    const file = await openClearingFile(fileInMemory(bytes));
    await summarize(file);
    return { warnings: file.warnings, found: await recordsOf(file) };
  });
  for (const record of read?.found ?? []) {
    expect(clearingRecordSchema.parse(JSON.parse(toJson(record)))).toEqual(record);
    expectNone(
      [record.pan ?? visa].filter(({ length }) => length > 12),
      toJson([withoutCardData(record), read.warnings]),
      'a record',
    );
  }
  return read?.found;
}

property(
  'a damaged IPM file is refused, or keeps all its records',
  { runs: 400 },
  async () => damaged(await Promise.all(layouts.map((each) => ipmFile(records, each))), ['\0\0\0\0', '@@', visa]),
  async (bytes) => expect((await readDamaged(bytes)) ?? records).toHaveLength(records.length),
);

const csv = writeCsv({ networkFileId: 'day', isTest: false }, records);

property(
  'a damaged clearing CSV is refused, or keeps all its records and their sum',
  { runs: 150 },
  damaged(
    [csv, csv.replaceAll(',', ';'), Buffer.from(`\uFEFF${csv}`, 'utf16le')],
    ['"', ',', '\n', '\0', '-', 'E+15', visa],
  ),
  async (bytes) => {
    const found = (await readDamaged(bytes)) ?? records;
    expect(found).toHaveLength(records.length);
    if (found.every(({ amount }) => amount.currency === '840')) expect(sumOf(found)).toBe(sumOf(records));
  },
);

const name = fc.stringMatching(/^[A-Z]( {0,3}[A-Z]){0,5}$/);

property(
  'an IPM file of any length is read back in any layout, however its bytes arrive',
  { runs: 60 },
  fc.tuple(
    fc.array(fc.tuple(fc.nat(1e9), name), { maxLength: 30, size: 'max' }),
    fc.constantFrom(...layouts),
    fc.integer({ min: 1, max: 1_100 }),
  ),
  async ([sales, layout, step]) => {
    const written = sales.map(([minor, each]) => presentment(visa, minor, { acceptor: { ...acceptor, name: each } }));
    const bytes = await ipmFile(written, layout);
    async function* read() {
      for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
    }
    expect(await recordsOf(await openClearingFile({ ...fileInMemory(bytes), read }))).toMatchObject(written);
  },
);
