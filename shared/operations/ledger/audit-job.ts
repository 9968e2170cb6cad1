import { hash } from 'node:crypto';
import * as z from 'zod';
import { accounts } from '../../ledger/accounts.ts';
import { contributions, differencesOf, maxPasses, storedFigures } from '../../ledger/audit.ts';
import { journal } from '../../ledger/journal.ts';
import { shardItems } from '../../ledger/totals/shard-items.ts';
import { minorSchema } from '../../model/money.ts';
import { sumTallies } from '../../model/tally.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import type { Item, Table } from '../../platform/table/table.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { jobKind, scanPlaceSchema, workPartition, workPartitions } from '../jobs/job-kind.ts';
import { legPhases } from './audit-legs-job.ts';
import {
  type Audit,
  addBusy,
  addDifferences,
  auditStateSchema,
  itemsPerStep,
  notesPerStep,
  type Steps,
} from './audit-state.ts';

// This is the audit of ledger/audit.ts with its memory in the table: it notes each balance and total, sums the journal,
// and compares those that have not changed meanwhile. The others get a further pass.

const figuresSchema = z.record(z.string(), minorSchema);
const notes = itemKind(
  'audit-note',
  z.object({ item: z.string(), pass: z.int(), seen: z.int(), stored: figuresSchema, rebuilt: figuresSchema }),
);
const noteRef = (jobId: string, item: string) =>
  notes.at(workPartition(jobId, item), hash('sha256', item, 'base64url'));

/** `seen` is the item's version, or 0 if it does not exist. */
const noteOf = (item: string, pass: number, found: Item | undefined) => ({
  item,
  pass,
  seen: Number(found?.version ?? 0),
  stored: found ? storedFigures(found) : {},
  rebuilt: {},
});

/** The scan takes in the journal too, since it can only be resumed from an item that it gave. */
async function* note(table: Table, id: string, from: Audit): Steps {
  const state = { ...from };
  let [unit, count] = [new UnitOfWork(table), 0];
  for await (const item of table.scan([accounts.name, shardItems.name, journal.name], { after: from.after })) {
    if (item.kind !== journal.name) {
      unit.put(noteRef(id, item.pk), noteOf(item.pk, state.pass, item));
      state[item.kind === accounts.name ? 'accounts' : 'sheets'] += 1;
    }
    count += 1;
    if (unit.writeCount < notesPerStep && count < itemsPerStep) continue;
    yield { unit, state: { ...state, after: scanPlaceSchema.parse(item) } };
    [unit, count] = [new UnitOfWork(table), 0];
  }
  const next = { ...state, phase: 'sum', after: undefined } as const;
  yield { unit, state: next };
  return next;
}

async function* sum(table: Table, id: string, from: Audit): Steps {
  const sums = new Map<string, Record<string, bigint>>();
  const { pass } = from;
  let [entries, count] = [from.entries, 0];
  async function flush(): Promise<UnitOfWork> {
    const unit = new UnitOfWork(table);
    const adding = [...sums].map(async ([item, figures]) => {
      const before = (await unit.read(noteRef(id, item))) ?? noteOf(item, 1, undefined);
      if (before.pass === pass)
        unit.put(noteRef(id, item), { ...before, rebuilt: sumTallies([before.rebuilt, figures]) });
    });
    await Promise.all(adding);
    sums.clear();
    return unit;
  }
  for await (const item of table.scan([journal.name], { after: from.after })) {
    for (const [pk, figures] of contributions(journal.parse(item)))
      sums.set(pk, sumTallies([sums.get(pk) ?? {}, figures]));
    if (pass === 1) entries += 1;
    count += 1;
    if (sums.size < notesPerStep && count % itemsPerStep > 0) continue;
    yield { unit: await flush(), state: { ...from, entries, after: scanPlaceSchema.parse(item) } };
  }
  const next = { ...from, entries, phase: 'compare' as const, after: undefined, busy: [], busyCount: 0 };
  yield { unit: await flush(), state: next };
  return next;
}

async function compareOne(table: Table, unit: UnitOfWork, id: string, state: Audit, noted: Item): Promise<void> {
  const { item, pass, seen, stored, rebuilt } = notes.parse(noted);
  const found = pass === state.pass ? differencesOf(item, stored, rebuilt) : [];
  if (found.length === 0) return;
  const present = await table.get([accounts.at(item).key, shardItems.at(item).key]);
  const now = noteOf(item, pass + 1, present.find(Boolean));
  if (now.seen === seen) return addDifferences(state, found);
  await unit.read(noteRef(id, item));
  unit.put(noteRef(id, item), now);
  addBusy(state, item);
}

async function* compare(table: Table, id: string, from: Audit): Steps {
  const state = { ...from };
  const partitions = workPartitions(id);
  for (const partition of partitions.slice(from.after ? partitions.indexOf(from.after.pk) : 0)) {
    const after = partition === from.after?.pk ? from.after.sk : undefined;
    for await (const group of inGroups(table.query(partition, { after, pageSize: 1_000 }), notesPerStep)) {
      const unit = new UnitOfWork(table);
      await Promise.all(group.map((noted) => compareOne(table, unit, id, state, noted)));
      yield { unit, state: { ...state, after: scanPlaceSchema.parse(group.at(-1)) } };
    }
  }
  const isSettled = state.busyCount === 0 || state.pass === maxPasses;
  const following = isSettled
    ? ({ phase: 'witness', pass: 1 } as const)
    : ({ phase: 'sum', pass: state.pass + 1 } as const);
  const next = { ...state, ...following, after: undefined };
  yield { unit: new UnitOfWork(table), state: next };
  return next;
}

/** The runner stops at the last step. */
export const auditJobs = jobKind('audit', auditStateSchema, async function* ({ table }, job) {
  for (let { state } = job; ; ) state = yield* { note, sum, compare, ...legPhases }[state.phase](table, job.id, state);
});
