import { formatMoney } from '../shared/model/money.ts';
import type { ShownBacktest } from '../shared/operations/backtests/backtests.ts';
import type { Report, Tally } from '../shared/operations/backtests/report.ts';
import { aligned, counted } from './report.ts';

const timeOf = (atMs: number): string => `${new Date(atMs).toISOString().slice(0, 19)}Z`;

function tallyText({ count, amounts }: Tally): string {
  const sums = Object.entries(amounts).map(([currency, minor]) => formatMoney({ minor, currency }));
  return count === 0 ? '0' : `${count} (${sums.join(', ')})`;
}

function summary(report: Report): string {
  const leftOut = [
    ['Refused before the rules', report.refusedBeforeRules],
    ['Continuing a declined sale', report.followedDeclined],
    ['Lacking inputs, not replayed', report.lackingInputs],
    ['Old approvals not counted', report.uncounted],
  ].filter(([, count]) => count !== 0);
  return aligned([
    ['Newly declined', tallyText(report.newlyDeclined)],
    ['Newly approved', tallyText(report.newlyApproved)],
    ['Declined for another reason', tallyText(report.otherReason)],
    ...leftOut.map((row) => row.map(String)),
  ]);
}

const ruleRows = ({ rules }: Report) =>
  rules.map(({ id, owner, fired, firedBefore, newlyDeclined, newlyApproved }) => [
    owner ? `${id} (${owner})` : id,
    `${fired}`,
    `${firedBefore}`,
    tallyText(newlyDeclined),
    tallyText(newlyApproved),
  ]);

const exampleRows = ({ examples }: Report) =>
  examples.map(({ transactionId, amount, was, wouldBe, rule, why }) => [
    transactionId,
    formatMoney(amount),
    was,
    wouldBe,
    rule ? `${rule}: ${why}` : '',
  ]);

const table = (heading: string[], rows: string[][]): string[] => (rows.length > 0 ? [aligned([heading, ...rows])] : []);

export function backtestText({ status, error, owner, fromMs, reachedMs, report }: ShownBacktest): string {
  const span = `from ${timeOf(fromMs)} to ${timeOf(Math.max(reachedMs, fromMs))}`;
  const state = status === 'done' ? '' : ` The backtest is ${status}${error ? `: ${error}` : '.'}`;
  return [
    `Replayed ${counted(report.replayed, 'request')} of ${owner.kind} ${owner.id} ${span}.${state}`,
    summary(report),
    ...table(['Rule', 'Fires', 'Fired before', 'Newly declined', 'Newly approved'], ruleRows(report)),
    ...table(['Example', 'Amount', 'Was', 'Would be', 'Why'], exampleRows(report)),
  ].join('\n\n');
}

export const backtestRow = ({ id, status, createdAtMs, owner, report }: ShownBacktest): string[] => [
  id,
  timeOf(createdAtMs),
  status,
  `${owner.kind} ${owner.id}`,
  `${report.newlyDeclined.count} newly declined, ${report.newlyApproved.count} newly approved`,
];
