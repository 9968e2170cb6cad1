import { writeIpm } from '../../shared/clearing/ipm/write-ipm.ts';

export const usd = (minor) => ({ minor: BigInt(minor), currency: '840' });

let count = 0;

/** A first presentment with a reference of its own. */
export const presentment = (pan, minor, more = {}) => ({
  kind: 'presentment',
  type: 'purchase',
  pan,
  amount: usd(minor),
  reference: `1555555635500${`${++count}`.padStart(10, '0')}`,
  date: '2026-12-21',
  acceptor: { entryMode: 'unknown', channel: 'pos' },
  ...more,
});

export const ipmFile = async (
  records,
  { id = `file ${++count}`, isTest = false, encoding = 'ascii', blocked = false } = {},
) => Buffer.concat(await Array.fromAsync(writeIpm({ networkFileId: id, isTest }, records, { encoding, blocked })));

export async function recordsOf(file) {
  return (await Array.fromAsync(file.entries())).flatMap(({ record }) => record ?? []);
}
