import { expect } from 'vitest';
import { journal } from '../../../../../shared/ledger/journal.ts';
import { reversalOf } from '../../../../support/messages.ts';
import { operatorOf } from '../../../../support/operations.ts';
import { memoryPipeline } from '../../../../support/pipeline.ts';
import { listAll, transactionFaults } from '../../../../support/transaction-faults.ts';

/** A host with one card of 100.00, whose clock moves a second with each message. */
export async function rig(options = {}) {
  const host = memoryPipeline(options);
  const pan = await host.addCard(10_000);
  async function send(...messages) {
    for (const message of messages) {
      host.clock.nowMs += 1_000;
      await host.send(message);
    }
  }
  const list = (filter, limit) => listAll(host.ports, filter, limit);
  const agrees = async () => expect(await transactionFaults(host.ports)).toEqual([]);
  return {
    ...operatorOf(host),
    ...{ host, pan, send, list, agrees, card: await host.card(pan) },
    /** The one transaction that there is, which must agree with the ledger. */
    async only() {
      await agrees();
      const all = await list();
      expect(all.map(typesOf)).toHaveLength(1);
      return all[0];
    },
    async entries() {
      const all = await Array.fromAsync(host.table.scan([journal.name]), (item) => journal.parse(item));
      return all.filter(({ event }) => event !== 'opening');
    },
    async expireHolds() {
      host.clock.nowMs += 8 * 86_400_000;
      await host.run({ type: 'tick', job: 'expire-holds' });
    },
  };
}

export const following = (message, original, relation, final = true) => ({
  ...message,
  as: (_request, originalsOf) => ({ follows: { relation, final, originals: originalsOf(reversalOf(original)) } }),
});

export const typesOf = ({ events }) => events.map(({ type }) => type);
