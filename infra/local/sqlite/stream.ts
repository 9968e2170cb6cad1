import type { DatabaseSync } from 'node:sqlite';
import { functionsOf } from '../../../events/topology.ts';
import { keepPolling, type Polling, rest } from '../polling.ts';
import { groupCommit } from './group-commit.ts';

// The commit that makes an item also leaves a record of it for each function that reads its kind. A record is deleted
// once its function has dealt with it, so the stream needs no checkpoint, never expires and does not grow.

const maxBatchSize = 100;
const idleMs = 100;

const readers = new Map<string | null, Set<string>>();
for (const { name, streamKinds = [] } of [...functionsOf('staged'), ...functionsOf('fused')]) {
  for (const kind of streamKinds) readers.set(kind, (readers.get(kind) ?? new Set()).add(name));
}

/** The names of the functions that are given new items of this kind. */
export const readersOf = (kind: string | null): Iterable<string> => readers.get(kind) ?? [];

function asLambdaRecord(SequenceNumber: string, text: string) {
  const NewImage = JSON.parse(text);
  const Keys = { pk: NewImage.pk, sk: NewImage.sk };
  return {
    eventID: SequenceNumber,
    eventName: 'INSERT',
    eventSource: 'aws:dynamodb',
    dynamodb: { Keys, NewImage, SequenceNumber, StreamViewType: 'NEW_IMAGE' },
  };
}

/** Acts as a Lambda event source mapping on the stream: in order, at least once, retrying for as long as it takes. */
export function pollSqliteStream(database: DatabaseSync, reader: string, polling: Polling): Promise<void> {
  const inTransaction = groupCommit(database);
  const unread = database.prepare('SELECT sequence, attributes FROM stream WHERE reader = ? ORDER BY sequence LIMIT ?');
  const forget = database.prepare('DELETE FROM stream WHERE reader = ? AND sequence <= ?');

  return keepPolling(polling, async () => {
    const batch = unread.all(reader, maxBatchSize).map((row) => asLambdaRecord(`${row.sequence}`, `${row.attributes}`));
    const failures = batch.length > 0 ? await polling.invoke(batch) : [];
    // A failure that names no record of the batch fails them all.
    const firstFailed = batch.findIndex(({ eventID }) => failures.includes(eventID));
    const last = failures.length === 0 ? batch.at(-1) : batch[firstFailed - 1];
    if (last) await inTransaction(() => () => forget.run(reader, Number(last.eventID)));
    if (failures.length > 0) throw new Error('the function failed on a record of the stream');
    if (batch.length < maxBatchSize) await rest(idleMs, polling.signal);
  });
}
