import type { DisputeDays } from '../config/disputes.ts';
import { dayMs } from '../platform/dates.ts';
import { type Dispute, isClosed } from './dispute.ts';

type Deadlines = Dispute['deadlines'];

export const firstDeadlines = (
  { provisionalCreditDays = 14, chargebackDays = 120 }: DisputeDays,
  postedAtMs: number,
  nowMs: number,
): Deadlines => [
  { step: 'provisional-credit', atMs: nowMs + provisionalCreditDays * dayMs },
  { step: 'chargeback', atMs: postedAtMs + chargebackDays * dayMs },
];

/** Drops the deadlines that a step has met, and adds the one that it starts. */
export function deadlinesAfter(
  dispute: Dispute,
  { secondPresentmentDays = 45, resolutionDays = 30 }: DisputeDays,
  nowMs: number,
): Deadlines {
  if (isClosed(dispute)) return [];
  const { deadlines, creditedMinor, status } = dispute;
  const stays = (step: Deadlines[number]['step']) => deadlines.filter((each) => each.step === step);
  const begun = (step: Deadlines[number]['step'], days: number) =>
    stays(step)[0] ?? { step, atMs: nowMs + days * dayMs };
  return [
    ...(creditedMinor === 0n ? stays('provisional-credit') : []),
    ...(status === 'open' ? stays('chargeback') : []),
    ...(status === 'charged-back' ? [begun('second-presentment', secondPresentmentDays)] : []),
    ...(status === 'represented' ? [begun('resolution', resolutionDays)] : []),
  ];
}
