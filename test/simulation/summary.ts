import { renameSync, writeFileSync } from 'node:fs';
import { serviceFaultKinds } from './cloud/decision-service.ts';
import { faultKinds } from './faults.ts';

const columns = ['worlds', 'transactions', 'signed', 'routed', 'failed'];
/** What the peers did beside plain sales. */
export const lifeCycles = [
  'stood-in',
  'hold-replaced',
  'sale-restated',
  'completion-cancelled',
  'batch-uploaded',
  'batch-closed',
  'terminal-logged-on',
  'script-run',
];

const row = (name, cells) => `${name.padEnd(16)}${cells.map((cell) => `${cell}`.padStart(14)).join('')}`;

/** What a run has done so far. With a `file`, that is rewritten after each world, so that it outlives a killed run. */
export function createSummary(dialects, file) {
  const blank = () => Object.fromEntries(columns.map((column) => [column, 0]));
  const byDialect = Object.fromEntries(dialects.map((dialect) => [dialect, blank()]));
  const counts = Object.fromEntries([...faultKinds, ...serviceFaultKinds, ...lifeCycles].map((kind) => [kind, 0]));
  const [total, failures] = [blank(), []];

  function progress() {
    const { user, system } = process.cpuUsage();
    const cpuMs = ((user + system) / 1_000 / total.transactions).toFixed(2);
    const pace = `${Math.round(process.uptime())} s, ${cpuMs} ms of CPU each`;
    const failed = failures.length > 0 ? `failed: ${failures.join(', ')}` : 'none failed';
    return `${total.transactions} transactions in ${total.worlds} worlds (${pace}), ${failed}`;
  }

  const text = () =>
    [
      ...Object.entries(counts).map(([kind, count]) => `${`${count}`.padStart(10)} ${kind}`),
      row('dialect', columns),
      ...Object.entries(byDialect).map(([dialect, figures]) => row(dialect, Object.values(figures))),
      progress(),
    ].join('\n');

  function add({ seed, dialect, transactions, settings: { signed, routed } = {}, counts: own = {}, violations }) {
    const figures = { worlds: 1, transactions, signed, routed, failed: violations.length > 0 };
    for (const sums of [total, byDialect[dialect]]) {
      for (const column of columns) sums[column] += Number(figures[column] ?? 0);
    }
    for (const kind in counts) counts[kind] += own[kind] ?? 0;
    if (figures.failed) failures.push(`${dialect} ${seed}`);
    if (!file) return;
    writeFileSync(`${file}.new`, `${text()}\n`);
    renameSync(`${file}.new`, file);
  }

  return { total, add, progress, text };
}
