import { cpus } from 'node:os';
import { Argument, program } from 'commander';
import { aligned, print } from '../cli/report.ts';
import type { Row } from './measure.ts';

const benchmarks: Record<string, () => Promise<{ measure(): Promise<Row[]> }>> = {
  codec: () => import('./rows/codec.ts'),
  arqc: () => import('./rows/arqc.ts'),
  pipeline: () => import('./rows/pipeline.ts'),
  stores: () => import('./rows/stores.ts'),
  import: () => import('./rows/import.ts'),
  clearing: () => import('./rows/clearing.ts'),
  cost: () => import('./rows/cost.ts'),
  edge: () => import('./rows/edge.ts'),
  flood: () => import('./rows/flood.ts'),
  start: () => import('./rows/start.ts'),
  scale: () => import('./rows/scale.ts'),
  transactions: () => import('./rows/transactions.ts'),
};

const shown = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

function describe({ title, figures, checks }: Row): string {
  const lines = figures.map(({ name, unit, value, least, most }) => [
    `  ${name}`,
    shown(value).padStart(10),
    unit,
    least === undefined || most === undefined ? '' : `(${shown(least)} to ${shown(most)})`,
  ]);
  const verdicts = checks.map(
    ({ target, value, met }) => `  ${met ? 'met' : 'MISSED'}: ${target}, measured ${shown(value)}`,
  );
  return `${[title, aligned(lines), ...verdicts].join('\n')}\n\n`;
}

async function run(chosen: string[], { json }: { json?: boolean }): Promise<void> {
  const machine = `${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}`;
  const rows: Row[] = [];
  if (!json) await print(`${machine}. Medians, with the spread of the rounds.\n\n`);
  for (const [name, load] of Object.entries(benchmarks)) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    const measured = await (await load()).measure();
    rows.push(...measured);
    if (!json) await print(measured.map(describe).join(''));
  }
  if (json) await print(`${JSON.stringify({ machine, rows }, null, 2)}\n`);
}

await program
  .addArgument(new Argument('[benchmark...]', 'which to run (default: all)').choices(Object.keys(benchmarks)))
  .option('--json', 'print the results as JSON')
  .action(run)
  .parseAsync();
