import { basename } from 'node:path';
import { type CardFile, cardRows, openCardFile } from '../shared/cards/card-file/card-file.ts';
import type { Products } from '../shared/cards/card-file/columns.ts';
import { maskPans } from '../shared/cards/card-file/pan.ts';
import type { DecimalMark } from '../shared/model/amount-cell.ts';
import { toJson } from '../shared/model/money.ts';
import { dryRunCardFile, importCardFile } from '../shared/operations/cards/import-card-file.ts';
import { describeFault } from '../shared/platform/csv/fault.ts';
import { causeOf } from '../shared/platform/log/cause.ts';
import { printable } from '../shared/platform/printable.ts';
import { rowView } from './card-views.ts';
import { dryRunConfig, type HostOptions } from './host.ts';
import { connect, performWith } from './perform.ts';
import { withProgress } from './progress.ts';
import { badRowsIn } from './refusal-text.ts';
import { counted, print, type ReportOptions, report, warn } from './report.ts';
import { spillingFacts } from './spilling-facts.ts';

interface ImportOptions extends HostOptions, ReportOptions {
  readonly dryRun?: boolean;
  readonly list?: boolean;
  readonly decimalMark?: DecimalMark;
}

async function openFile(path: string, products: Products, options: ImportOptions) {
  const file = await openCardFile(path, products, options.decimalMark).catch((error: unknown) => {
    throw new Error(`${maskPans(`${path}: ${causeOf(error)}`)}; nothing was imported`);
  });
  for (const warning of file.warnings) warn(warning);
  return file;
}

const explainBadRows =
  (path: string, { json }: ReportOptions) =>
  async (error: unknown): Promise<never> => {
    const bad = badRowsIn(error);
    if (!bad) throw error;
    const { badRows, faults } = bad;
    if (json) await print(`${toJson(bad, 2)}\n`);
    const more = badRows > faults.length ? [`and ${badRows - faults.length} more`] : [];
    throw new Error([`${maskPans(path)}: ${causeOf(error)}`, ...faults.map(describeFault), ...more].join('\n  '));
  };

async function listRows(file: CardFile, { json }: ReportOptions): Promise<void> {
  let before = '[';
  for await (const row of cardRows(file)) {
    const view = rowView(row);
    const pairs = Object.entries(view).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
    await print(json ? `${before}\n  ${toJson(view)}` : `${printable(pairs.join(' '))}\n`);
    before = ',';
  }
  if (json) await print('\n]\n');
}

async function dryRun(path: string, options: ImportOptions): Promise<void> {
  const file = await openFile(path, dryRunConfig(options).products, options);
  await performWith({ now: Date.now, withProgress, openFacts: spillingFacts })(dryRunCardFile, { file }).catch(
    explainBadRows(path, options),
  );
  if (file.rowsOfKnownCards > 0) {
    warn(`${counted(file.rowsOfKnownCards, 'row')} without a balance, which an import takes only for a known card`);
  }
  if (options.list) return listRows(file, options);
  return report(options, { rows: file.rowCount }, `${counted(file.rowCount, 'row')} checked; nothing was imported`);
}

export async function importCards(path: string, options: ImportOptions): Promise<void> {
  if (options.dryRun) return dryRun(path, options);
  const { config, perform } = connect(options);
  const file = await openFile(path, config.products, options);
  const counts = await perform(importCardFile, { name: basename(path), file }).catch(explainBadRows(path, options));
  const { added, updated, unchanged, accountsOpened } = counts;
  const cards = `${counted(added, 'card')} added, ${updated} updated, ${unchanged} unchanged`;
  await report(options, counts, `${cards}; ${counted(accountsOpened, 'account')} opened`);
}
