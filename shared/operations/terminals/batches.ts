import * as z from 'zod';
import type { HostPorts } from '../../cards/ports.ts';
import { lifecycleOf } from '../../ledger/rules/lifecycle.ts';
import { type BatchItem, batchItemKey, batchItems, openBatch } from '../../ledger/totals/batches.ts';
import { readTallies } from '../../ledger/totals/shard-items.ts';
import { currenciesOf } from '../../model/tally.ts';
import { figuresOf } from '../../model/totals-table.ts';
import { notFound } from '../../platform/refusal.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { closedBatchRef } from '../../terminals/batches/batch-close.ts';
import { type BatchEntry, readBatch, readEntries } from '../../terminals/batches/batch-entries.ts';
import { terminalRef } from '../../terminals/terminal-items.ts';
import { legendOf } from '../ledger/totals.ts';
import { operation } from '../operation.ts';

import { pageInput, paging } from '../paging.ts';
import { oneTerminalSchema, terminalLink } from './terminal-link.ts';

const describeEntry = ({ transaction: { decision }, ...line }: BatchEntry) => ({
  ...line,
  stan: decision?.trace.stan,
  rrn: decision?.trace.rrn,
  cardId: decision?.cardId,
});

/** `batch` is the host's number for it, by default the open one's. */
const oneBatchSchema = oneTerminalSchema.extend({ batch: z.int().min(1).optional() });

async function findBatch(
  { table, config }: HostPorts,
  { link: named, terminal: owner, batch }: z.infer<typeof oneBatchSchema>,
) {
  const { link, dialect } = terminalLink(config, named);
  const unit = new UnitOfWork(table);
  const open = await openBatch(unit, link, owner);
  const id = { ...open, batch: batch ?? open.batch };
  if (id.batch > open.batch) {
    throw notFound('batch-not-found', `the open batch of "${owner}" is number ${open.batch}`, { property: 'batch' });
  }
  const [closed, terminal, tallies] = await Promise.all([
    unit.read(closedBatchRef(id)),
    unit.read(terminalRef(link, owner)),
    readTallies(unit, [id]),
  ]);
  const currency = closed?.currency ?? terminal?.currency ?? currenciesOf(tallies)[0];
  if (currency === undefined) {
    throw notFound('terminal-not-found', `the link ${link} has no terminal "${owner}", and no batch of one`);
  }
  return {
    id,
    closed,
    currency,
    totals: figuresOf(dialect.totals, tallies, currency),
    legend: legendOf(dialect.totals),
  };
}

export const showBatchTotals = operation(oneBatchSchema, (ports, _by, input) => findBatch(ports, input));

/** Gives a batch's totals and all its items, oldest first. */
export const showBatch = operation(oneBatchSchema, async (ports, _by, input) => {
  const batch = await findBatch(ports, input);
  return { ...batch, items: (await readBatch(ports.table, batch.id)).toReversed().map(describeEntry) };
});

/** Lists a batch's items, newest first. */
export const listBatchItems = operation(oneBatchSchema.extend(pageInput), async (ports, _by, input) => {
  const { id } = await findBatch(ports, input);
  const { after, pageOf } = paging(`batch#${id.link}#${id.owner}#${id.batch}`, input);
  const found: BatchItem[] = [];
  for await (const item of batchItems(ports.table, id, { after, pageSize: Math.min(input.limit + 1, 1_000) })) {
    if (found.push(item) > input.limit) break;
  }
  const page = pageOf(found, batchItemKey);
  const entries = await readEntries(ports.table, id.link, page.data);
  return {
    ...page,
    data: entries.map((entry) => ({
      ...describeEntry(entry),
      transactionId: lifecycleOf(entry.transaction)?.id ?? entry.transaction.id,
    })),
  };
});
