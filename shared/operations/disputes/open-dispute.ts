import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { disputeDaysOf } from '../../disputes/book-step.ts';
import { firstDeadlines } from '../../disputes/deadlines.ts';
import { readDisputable, tooMuch } from '../../disputes/disputable.ts';
import { type Dispute, disputeReasonSchema } from '../../disputes/dispute.ts';
import { caseRef, disputeRef } from '../../disputes/dispute-items.ts';
import { replacementAmountsOrZero } from '../../ledger/rules/replacement-amount.ts';
import { maskFreeText } from '../../model/free-text.ts';
import { prorate } from '../../model/money.ts';
import { conflict } from '../../platform/refusal.ts';
import { operation } from '../operation.ts';
import { findTransaction } from '../transactions/show-transaction.ts';
import { amountInput, minorOf, takeStep } from './take-step.ts';

const maxDisputes = 20;

const openSchema = z.strictObject({
  transactionId: z.string(),
  /** In the account's currency. Without it, all that can be disputed. */
  amount: amountInput.optional(),
  reason: disputeReasonSchema,
  note: z.string().max(1_000).optional(),
  /** Makes the order idempotent. It names this dispute among those of its transaction. */
  reference: z.string().min(1).max(100).optional(),
});

/** Opens a dispute about a posted debit. No money moves yet. */
export const openDispute = operation(openSchema, (host, by, input) => {
  const { amount, reason, note, reference = randomUUID() } = input;
  return takeStep(host, by, async ({ ports, unit, vault }) => {
    const lifecycle = await findTransaction(ports.table, input.transactionId);
    const transactionId = lifecycle.id;
    const id = vault.digest('dispute', transactionId, reference);
    const earlier = await unit.read(disputeRef(id));
    if (earlier) {
      const isSame = amount === undefined || minorOf(amount, earlier.currencies.billed) === earlier.amounts.billed;
      if (isSame && earlier.reason === reason) return earlier;
      throw conflict('reference-used', 'that reference was used for another dispute', { property: 'reference' });
    }
    const disputable = await readDisputable(ports.table, unit, lifecycle);
    const { posting, arn, disputes, leftMinor } = disputable;
    const { decision } = posting ?? {};
    const { accountId, currencies, external } = decision?.terms ?? {};
    if (!posting || !decision || !currencies || accountId === undefined) {
      throw conflict('not-disputable', "only a posted debit of one of this host's accounts can be disputed");
    }
    const billed = amount === undefined ? leftMinor : minorOf(amount, currencies.billed);
    if (billed === 0n || billed > leftMinor) throw tooMuch(disputable, currencies.billed);
    if (disputes.length >= maxDisputes) throw conflict('too-many-disputes', `it has ${maxDisputes} disputes already`);
    unit.put(caseRef(transactionId), { disputeIds: [...disputes.map((each) => each.id), id] });

    const whole = replacementAmountsOrZero(posting);
    const share = (of: bigint) => prorate(of, billed, whole.billed);
    const { cardId, type, trace, atMs } = decision;
    const dispute: Dispute = {
      ...{ id, transactionId, postingId: posting.id, link: posting.link, cardId, accountId, external, type },
      ...{
        rrn: trace.rrn,
        arn,
        currencies,
        reason,
        note: note && maskFreeText(note),
        status: 'open',
        openedAtMs: by.atMs,
      },
      amounts: { billed, transaction: share(whole.transaction), settled: share(whole.settled) },
      isPartial: billed < whole.billed,
      ...{ creditedMinor: 0n, recoveredMinor: 0n, awardedMinor: 0n, writtenOffMinor: 0n, unconfirmed: [], steps: [] },
      deadlines: firstDeadlines(await disputeDaysOf(ports, unit, cardId), atMs, by.atMs),
    };
    return { before: dispute, step: { step: 'opened', minor: billed, after: dispute } };
  });
});
