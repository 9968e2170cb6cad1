import * as z from 'zod';
import { today } from '../../disputes/book-step.ts';
import { leaveOpenFile } from '../../disputes/chargeback-files.ts';
import { expectStillDisputable } from '../../disputes/disputable.ts';
import type { Dispute } from '../../disputes/dispute.ts';
import { creditProvisionally, lose, presentAgain, unconfirmed, win, withdraw } from '../../disputes/steps.ts';
import { conflict, invalid } from '../../platform/refusal.ts';
import { safRef } from '../../switch/store-and-forward/saf-items.ts';
import { stopClaim } from '../../switch/withdraw-claim.ts';
import { operation } from '../operation.ts';
import { amountInput, disputeIdInput, findDispute, minorOf, type StepWork, type Taken, takeStep } from './take-step.ts';

/** Gives the cardholder the disputed amount until the dispute is decided. */
export const creditDispute = operation(disputeIdInput, (host, by, { id }) =>
  takeStep(host, by, async ({ ports, unit }) => {
    const before = await findDispute(unit, id);
    const step = creditProvisionally(before);
    await expectStillDisputable(ports.table, unit, before);
    return { before, step };
  }),
);

/** For a second presentment that the host was not told of, or could not match. Without `amount`, it is for all. */
export const recordSecondPresentment = operation(
  disputeIdInput.extend({ amount: amountInput.optional() }),
  (host, by, { id, amount }) =>
    takeStep(host, by, async ({ unit }) => {
      const before = await findDispute(unit, id);
      const minor = amount === undefined ? undefined : minorOf(amount, before.currencies.billed);
      return { before, step: unconfirmed('second-presentment', presentAgain(before, minor)) };
    }),
);

/** With `writeOff`, the issuer bears a lost dispute in the cardholder's place. */
export const resolveDispute = operation(
  disputeIdInput.extend({ outcome: z.enum(['won', 'lost']), writeOff: z.boolean().default(false) }),
  (host, by, { id, outcome, writeOff }) =>
    takeStep(host, by, async ({ ports, unit }) => {
      if (writeOff && outcome === 'won') {
        throw invalid('invalid-input', 'only a lost dispute has something to write off', { property: 'writeOff' });
      }
      const before = await findDispute(unit, id);
      const step = outcome === 'won' ? win(before) : lose(before, writeOff);
      if (writeOff) await expectStillDisputable(ports.table, unit, before);
      return { before, step };
    }),
);

async function stopChargeback(work: StepWork, dispute: Dispute): Promise<Taken['occasion']> {
  const { ports, unit } = work;
  const { messageId, fileNumber } = dispute.chargeback ?? {};
  const saf = messageId === undefined ? undefined : await unit.read(safRef(messageId));
  if (saf?.sends === 0) {
    const [{ shard }, totalsEntries] = await Promise.all([today(ports, work, dispute), stopClaim(unit, saf)]);
    return { shard, totalsEntries, isCounted: true, evenIfClosed: true };
  }
  if (fileNumber !== undefined && (await leaveOpenFile(unit, dispute.link, fileNumber))) return undefined;
  const remedy = 'once the network has taken the money back, record that as a second presentment';
  throw conflict('already-sent', `the chargeback has left: ${remedy}`);
}

/** Takes any provisional credit back, and stops a chargeback that has not left. */
export const withdrawDispute = operation(disputeIdInput, (host, by, { id }) =>
  takeStep(host, by, async (work) => {
    const before = await findDispute(work.unit, id);
    const step = withdraw(before);
    return {
      before,
      step,
      occasion: before.status === 'charged-back' ? await stopChargeback(work, before) : undefined,
    };
  }),
);
