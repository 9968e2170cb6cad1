import { presentment } from '../../support/clearing-files.ts';
import { cardMessage, completionOf, digits, reversalOf } from '../../support/messages.ts';
import { sleep } from '../scheduler.ts';

export const unknownPan = '4000007700009999';

/**
 * Sales of a dual-message network. Every sale is presented, so `owed`, the sum of the records by card, is all that the
 * accounts may pay, whatever the messages said and whenever they came.
 */
export function createStories({ clock, random, count }, network, pans) {
  const { between, chance, pick } = random;
  const owed = new Map([...pans, unknownPan].map((pan) => [pan, 0]));
  const pause = () => sleep(clock, between(0, pick([50, 600, 5_000])));
  let codes = 0;

  async function present(pan, minor, more) {
    const record = presentment(pan, minor, { date: new Date(clock.nowMs()).toISOString().slice(0, 10), ...more });
    const copies = chance(0.15) ? [record, { ...record, isReversal: true }] : [record];
    if (copies.length > 1) count('presentment-reversed');
    else owed.set(pan, owed.get(pan) + (record.type === 'refund' ? -minor : minor));
    await Promise.all(copies.map((each) => pause().then(() => network.present(each))));
  }

  function presentSale(pan, minor, approvalCode) {
    if (!chance(0.2)) return present(pan, pick([minor, minor, minor - 30, minor + 30]), { approvalCode });
    count('multi-clearing');
    return Promise.all([true, true, false].map((hasMore) => present(pan, between(1, 99), { approvalCode, hasMore })));
  }

  /** What a peer may send about a sale, at any time around its file. */
  async function follow(first, minor, fields) {
    await pause();
    if (first.mti.startsWith('01') && chance(0.4)) return network.send(completionOf(first, minor, { fields }));
    if (!chance(0.4)) return undefined;
    count('reversal-beside-file');
    return network.send(reversalOf(first, { stands: chance(0.5) ? between(1, 99) : undefined }));
  }

  const stories = {
    async requested(pan, minor) {
      const request = cardMessage(pick(['0100', '0100', '0200']), pan, minor);
      const { 38: code } = await network.send(request);
      await Promise.all([presentSale(pan, minor, code), follow(request, minor, { 38: pick([code, undefined]) })]);
    },
    /** The file may come before the advice. */
    async stoodIn(pan, minor) {
      const fields = { 38: digits(++codes, 6) };
      const advice = cardMessage(pick(['0120', '0220']), pan, minor, fields);
      const sent = pause().then(() => network.send(advice));
      await Promise.all([presentSale(pan, minor, fields[38]), sent, follow(advice, minor, fields)]);
    },
    offline: (pan, minor) => present(pan, minor, { approvalCode: 'OFFLIN', type: pick(['purchase', 'refund']) }),
    stranger: (_pan, minor) => present(unknownPan, minor, {}),
  };
  const deck = ['requested', 'requested', 'requested', 'stoodIn', 'stoodIn', 'stoodIn', 'offline', 'stranger'];

  return { owed, tell: () => stories[pick(deck)](pick(pans), pick([500, 500, between(400, 900)])) };
}
