import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { bookStep, type Occasion, today } from '../../disputes/book-step.ts';
import type { Dispute } from '../../disputes/dispute.ts';
import { disputeRef } from '../../disputes/dispute-items.ts';
import type { Step } from '../../disputes/steps.ts';
import type { Work } from '../../ledger/work.ts';
import { findCurrency } from '../../model/currency.ts';
import { formatMoney, parseMajor } from '../../model/money.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { invalid, notFound } from '../../platform/refusal.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { type SafPorts, safPorts } from '../../switch/ports.ts';
import { type ShownDispute, showDispute } from './shown-dispute.ts';

export const disputeIdInput = z.strictObject({ id: z.string() });

/** Major units as text, or minor units. */
export const amountInput = z.union([z.string(), z.bigint()]);

export function minorOf(given: z.infer<typeof amountInput>, currency: string): bigint {
  const exponent = findCurrency(currency)?.exponent ?? 0;
  const minor = typeof given === 'bigint' ? given : parseMajor(given, exponent);
  if (minor !== undefined && minor > 0n) return minor;
  throw invalid('invalid-amount', `expected more than zero, with at most ${exponent} decimals`, { property: 'amount' });
}

export async function findDispute(unit: UnitOfWork, id: string): Promise<Dispute> {
  const dispute = await unit.read(disputeRef(id));
  if (!dispute) throw notFound('dispute-not-found', 'no dispute has that id');
  return dispute;
}

export interface StepWork extends Work {
  readonly ports: SafPorts;
}

/** What an operator's order does to a dispute. Without `occasion`, it is booked on the link's open day. */
export interface Taken {
  readonly before: Dispute;
  readonly step: Step;
  readonly occasion?: Omit<Occasion, 'by'>;
}

/** Books one step, with its audit record, in one commit. `take` gives the dispute itself if there is nothing to do. */
export async function takeStep(
  host: HostPorts,
  by: AuditStamp,
  take: (work: StepWork) => Promise<Taken | Dispute>,
): Promise<ShownDispute> {
  // Opening a business day and leasing trace numbers are commits of their own, which are not the operation's.
  const ports = safPorts({ ...host, table: { ...host.table, aroundWork: undefined } });
  const vault = await host.vault();
  return transact(host.table, async (unit, attempt) => {
    const work = { ports, unit, attempt, vault };
    const taken = await take(work);
    if (!('before' in taken)) return showDispute(taken, host.now());
    const { before, step } = taken;
    const occasion = taken.occasion ?? (await today(ports, work, before));
    const after = await bookStep(ports, unit, before, step, { ...occasion, by: by.actor });
    const amount = formatMoney({ minor: step.minor, currency: after.currencies.billed });
    const detail = { amount, transactionId: after.transactionId };
    writeAuditRecord(unit, { ...by, action: `disputes ${step.step}`, subject: after.id, detail });
    return showDispute(after, host.now());
  });
}
