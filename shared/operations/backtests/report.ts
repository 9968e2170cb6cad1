import * as z from 'zod';
import type { JournalEntry } from '../../ledger/rules/journal-entry.ts';
import { type Money, minorSchema, moneySchema } from '../../model/money.ts';
import { type Result, resultSchema } from '../../model/result.ts';
import type { FiredRule } from '../../risk/rule.ts';

/** Amounts are in the currencies of the accounts. */
const tallySchema = z.object({ count: z.int(), amounts: z.record(z.string(), minorSchema) });
export type Tally = z.infer<typeof tallySchema>;

export const changeSchema = z.enum(['newlyDeclined', 'newlyApproved', 'otherReason']);
export type Change = z.infer<typeof changeSchema>;

const ruleRowSchema = z.object({
  id: z.string(),
  owner: z.literal('account').optional(),
  /** How often it fires in the replay, and how often it did at the time. Shadow rules count too. */
  fired: z.int(),
  firedBefore: z.int(),
  newlyDeclined: tallySchema,
  newlyApproved: tallySchema,
});

const exampleSchema = z.object({
  change: changeSchema,
  transactionId: z.string(),
  cardId: z.string(),
  accountId: z.string(),
  atMs: z.int(),
  amount: moneySchema,
  merchant: z.string().optional(),
  mcc: z.string().optional(),
  was: resultSchema,
  wouldBe: resultSchema,
  rule: z.string().optional(),
  why: z.string().optional(),
});

export const reportSchema = z.object({
  /** The owner's requests in the span, each under one of these four. */
  replayed: z.int(),
  refusedBeforeRules: z.int(),
  lackingInputs: z.int(),
  /** They continue a sale that the draft would have declined. */
  followedDeclined: z.int(),
  /** Approvals of version 0.1.0, in the span or its warm-up, which velocity rules could not count. */
  uncounted: z.int(),
  newlyDeclined: tallySchema,
  newlyApproved: tallySchema,
  /** Declined either way. */
  otherReason: tallySchema,
  rules: z.array(ruleRowSchema),
  examples: z.array(exampleSchema),
});
export type Report = z.infer<typeof reportSchema>;

// These keep the report in one item, whatever rules the cards have of their own.
const mostRows = 500;
const mostExamples = 60;
const examplesPerRule = 3;

const noTally = (): Tally => ({ count: 0, amounts: {} });

type RuleName = Pick<FiredRule, 'id' | 'owner'>;

function rowOf({ rules }: Report, { id, owner }: RuleName) {
  const known = rules.find((row) => row.id === id && row.owner === owner);
  const row = known ?? { id, owner, fired: 0, firedBefore: 0, newlyDeclined: noTally(), newlyApproved: noTally() };
  if (!known && rules.length < mostRows) rules.push(row);
  return row;
}

/** The draft's rules have a row even if they never fire. */
export function emptyReport(draft: readonly RuleName[]): Report {
  const counts = { replayed: 0, refusedBeforeRules: 0, lackingInputs: 0, followedDeclined: 0, uncounted: 0 };
  const changes = { newlyDeclined: noTally(), newlyApproved: noTally(), otherReason: noTally() };
  const report = { ...counts, ...changes, rules: [], examples: [] };
  for (const rule of draft) rowOf(report, rule);
  return report;
}

function add(tally: Tally, { minor, currency }: Money): void {
  tally.count += 1;
  tally.amounts[currency] = (tally.amounts[currency] ?? 0n) + minor;
}

/** The rule that declined by itself, or else those whose scores did together. */
function deciding(fired: readonly FiredRule[]): FiredRule[] {
  const enforced = fired.filter(({ shadow }) => !shadow);
  const alone = enforced.find(({ score }) => score === undefined);
  return alone ? [alone] : enforced.filter(({ score = 0 }) => score > 0);
}

export interface Replayed {
  readonly entry: JournalEntry;
  readonly cardId: string;
  readonly accountId: string;
  readonly amount: Money;
  readonly fired: readonly FiredRule[];
  readonly was: Result;
  readonly wouldBe: Result;
  readonly change?: Change;
}

export function addToReport(report: Report, { entry, fired, change, ...request }: Replayed): void {
  const { rules: firedBefore = [], acceptor, atMs } = entry;
  report.replayed += 1;
  for (const rule of fired) rowOf(report, rule).fired += 1;
  for (const rule of firedBefore) rowOf(report, rule).firedBefore += 1;
  if (!change) return;
  add(report[change], request.amount);
  const causes = deciding(request.wouldBe === 'insufficient-funds' || change === 'newlyApproved' ? firedBefore : fired);
  if (change !== 'otherReason') for (const rule of causes) add(rowOf(report, rule)[change], request.amount);

  const { id: rule, why } = causes[0] ?? {};
  const alike = report.examples.filter((each) => each.change === change && each.rule === rule);
  if (alike.length >= examplesPerRule || report.examples.length >= mostExamples) return;
  const transactionId = entry.lifecycleId ?? entry.id;
  report.examples.push({
    ...request,
    change,
    transactionId,
    atMs,
    merchant: acceptor?.name,
    mcc: acceptor?.mcc,
    rule,
    why,
  });
}
