import { hash } from 'node:crypto';
import * as z from 'zod';
import { addEntry, addWitness, legDifferences, noSum, plus, type Sums, witnessKinds } from '../../books/compare.ts';
import { maxPasses } from '../../ledger/audit.ts';
import { journal } from '../../ledger/journal.ts';
import { minorSchema } from '../../model/money.ts';
import { inGroups } from '../../platform/in-groups.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { scanPlaceSchema, workPartition, workPartitions } from '../jobs/job-kind.ts';
import { type Audit, addBusy, addDifferences, itemsPerStep, notesPerStep, type Steps } from './audit-state.ts';

// This is the audit of books/audit.ts with its memory in the table. The first pass only finds suspects, so that books
// which are right need no second scan of the witnesses.

const sumSchema = z.object({ figures: z.record(z.string(), minorSchema), versions: z.int() }).optional();
const scanned = { witness: sumSchema, legs: sumSchema, 'witness-again': sumSchema };
const notes = itemKind('audit-legs-note', z.object({ item: z.string(), pass: z.int(), ...scanned }));
type Note = ReturnType<typeof notes.parse>;

const prefix = 'legs#';
const noteRef = (jobId: string, item: string) =>
  notes.at(workPartition(jobId, item), prefix + hash('sha256', item, 'base64url'));

/** One scanned item may be about several others. */
const roomForOne = 8;

/** The scan takes in the journal in every phase, since it can only be resumed from an item that it gave. */
const scanning = (phase: keyof typeof scanned) =>
  async function* (table: Table, id: string, from: Audit): Steps {
    const [state, { pass }] = [{ ...from }, from];
    const sums: Sums = new Map();
    let count = 0;
    async function flush(): Promise<UnitOfWork> {
      const unit = new UnitOfWork(table);
      const adding = [...sums].map(async ([item, sum]) => {
        const note: Note = (await unit.read(noteRef(id, item))) ?? { item, pass: 1 };
        if (note.pass === pass) unit.put(noteRef(id, item), { ...note, [phase]: plus(note[phase] ?? noSum, sum) });
      });
      await Promise.all(adding);
      sums.clear();
      count = 0;
      return unit;
    }
    const kinds = phase === 'legs' ? [journal.name] : [journal.name, ...witnessKinds];
    for await (const item of table.scan(kinds, { after: from.after })) {
      if (phase !== 'legs') addWitness(sums, item);
      const unbalanced = phase === 'legs' ? addEntry(sums, item) : [];
      if (pass === 1) addDifferences(state, unbalanced);
      count += 1;
      if (sums.size < notesPerStep - roomForOne && count < itemsPerStep) continue;
      yield { unit: await flush(), state: { ...state, after: scanPlaceSchema.parse(item) } };
    }
    const following = {
      witness: 'legs',
      legs: pass === 1 ? 'judge' : 'witness-again',
      'witness-again': 'judge',
    } as const;
    const next = { ...state, phase: following[phase], after: undefined, suspects: 0 };
    yield { unit: await flush(), state: next };
    return next;
  };

async function* judge(table: Table, id: string, from: Audit): Steps {
  const [state, { pass }] = [{ ...from }, from];
  const isLastPass = pass > maxPasses;
  async function judgeOne(unit: UnitOfWork, { item, witness, legs, ...note }: Note) {
    const found = note.pass === pass ? legDifferences(item, witness, legs) : [];
    if (found.length === 0) return;
    if (pass > 1 && witness?.versions === note['witness-again']?.versions) return addDifferences(state, found);
    if (isLastPass) return addBusy(state, item);
    await unit.read(noteRef(id, item));
    unit.put(noteRef(id, item), { item, pass: pass + 1 });
    state.suspects = (state.suspects ?? 0) + 1;
  }
  const partitions = workPartitions(id);
  for (const partition of partitions.slice(from.after ? partitions.indexOf(from.after.pk) : 0)) {
    const after = partition === from.after?.pk ? from.after.sk : undefined;
    for await (const group of inGroups(table.query(partition, { prefix, after, pageSize: 1_000 }), notesPerStep)) {
      const unit = new UnitOfWork(table);
      await Promise.all(group.map((noted) => judgeOne(unit, notes.parse(noted))));
      yield { unit, state: { ...state, after: scanPlaceSchema.parse(group.at(-1)) } };
    }
  }
  const next = { ...state, phase: 'witness', pass: pass + 1, after: undefined } as const;
  yield { unit: new UnitOfWork(table), state: next, isLast: !state.suspects };
  return next;
}

export const legPhases = {
  witness: scanning('witness'),
  legs: scanning('legs'),
  'witness-again': scanning('witness-again'),
  judge,
};
