import { expect } from 'vitest';
import { demoConfig } from '../../shared/config/demo.ts';
import { showTrialBalance } from '../../shared/operations/books/journal-export.ts';
import { showSettlement } from '../../shared/operations/books/settlement.ts';
import { chargeBackDispute } from '../../shared/operations/disputes/charge-back.ts';
import { creditDispute } from '../../shared/operations/disputes/dispute-steps.ts';
import { openDispute } from '../../shared/operations/disputes/open-dispute.ts';
import { listTransactions } from '../../shared/operations/transactions/list-transactions.ts';
import { clearingOf } from './clearing.ts';
import { memoryPipeline } from './pipeline.ts';

const withoutZeros = (entries) => Object.fromEntries(entries.filter(([, minor]) => minor !== 0));

/** A host with one card that has 1,000.00, and an operator who keeps its books. Amounts are in cents. */
export async function bookkeeping({ product = {}, ...settings } = {}) {
  const products = { 'visa-debit': { ...demoConfig.products['visa-debit'], ...product } };
  const host = memoryPipeline({ products, ...settings });
  const pan = await host.addCard(100_000);
  const operator = clearingOf(host);
  const { perform } = operator;
  const latest = async () => (await perform(listTransactions, { limit: 1 })).data[0];

  /** Sends a message that the host must accept, and gives the id of the newest transaction. */
  async function send(message) {
    host.clock.nowMs += 1_000;
    expect(await host.code(message)).toMatch(/^(000?|4[08]0)$/);
    return (await latest())?.id;
  }

  /** Debits are above zero. It also requires a clean audit. */
  async function balances(period = {}) {
    expect(await host.differences()).toEqual([]);
    const [{ accounts = [] } = {}] = await perform(showTrialBalance, period);
    return withoutZeros(
      accounts.map((each) => [each.account.split(':').slice(1).join(':'), Number(each.debitMinor - each.creditMinor)]),
    );
  }

  async function settlement(input = {}) {
    const [
      {
        currencies: [{ lines = [], netMinor = 0n } = {}],
      },
    ] = await perform(showSettlement, { link: 'demo', ...input });
    return withoutZeros([
      ...lines.map(({ line, totalMinor }) => [line, Number(totalMinor)]),
      ['net', Number(netMinor)],
    ]);
  }

  const open = async (transactionId, more = {}) =>
    (await perform(openDispute, { transactionId, reason: 'fraud', ...more })).id;

  /** Opens a dispute, credits it and charges it back. */
  async function chargeBack(transactionId, via?, more = {}) {
    const id = await open(transactionId, more);
    await perform(creditDispute, { id });
    await perform(chargeBackDispute, { id, reasonCode: via === 'file' ? '4837' : '17', via });
    return id;
  }

  const refusal = async (operation, input) => (await operator.attempt(operation, input)).refusal?.code;
  const ledger = async () => (await host.balances(pan)).ledger;
  return { ...operator, host, pan, latest, send, balances, settlement, open, chargeBack, refusal, ledger };
}
