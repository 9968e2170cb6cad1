import { expect } from 'vitest';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { writeOffSuspenseItem } from '../../shared/operations/clearing/suspense.ts';
import { issueCard } from '../conformance/issuer.ts';
import { clearingOf } from '../support/clearing.ts';
import { ipmFile, presentment } from '../support/clearing-files.ts';
import { hold } from '../support/messages.ts';

/** Leaves a file that is done, with a match and records in suspense, and gives the events of one that has just begun. */
export async function clearingTraffic(host) {
  const [link, pan] = ['bank', await issueCard(host, { currency: '840', balanceMinor: 10_000n })];
  const { codec } = compileLink(host.ports.config.links[link]);
  const [{ frame }] = await host.run(host.arrival(link, codec.pack(hold(pan, 1_000))));
  const sale = { approvalCode: codec.unpack(Buffer.from(frame, 'base64')).fields[38], date: undefined };
  const { clear, accept, perform, stage, queue } = clearingOf(host, { link });

  const unknown = (minor) => presentment('4000008583999961', minor);
  const results = await clear(presentment(pan, 900, sale), unknown(1), unknown(2));
  expect(results.map(({ outcome }) => outcome)).toEqual(['matched', 'suspense', 'suspense']);
  await perform(writeOffSuspenseItem, { id: results[1].suspenseId });

  await accept(await ipmFile([presentment(pan, 100)]));
  return (await stage(queue.pop())).map((event) => ({ event }));
}
