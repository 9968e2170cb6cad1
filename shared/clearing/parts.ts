import { deflateRawSync, inflateRawSync } from 'node:zlib';
import * as z from 'zod';
import type { PanVault } from '../cards/pan-vault.ts';
import { toJson } from '../model/money.ts';
import { dayMs } from '../platform/dates.ts';
import type { TablePorts } from '../platform/ports.ts';
import { itemKind, readItem } from '../platform/table/item-kind.ts';
import { shardOf } from '../platform/table/shard.ts';
import { sweepDue } from '../platform/table/sweep-due.ts';
import type { Table } from '../platform/table/table.ts';
import { transact } from '../platform/table/unit-of-work.ts';
import { fileRef } from './files.ts';
import { type ClearingRecord, clearingRecordSchema } from './record.ts';

// A checked file is copied into the table, encrypted, so that neither a queue nor a function needs the file itself. Its
// records are dealt by card into lanes, which run side by side. One card's records stay in the order of the file.

export const laneCount = 8;
export const allLanes = Array.from({ length: laneCount }, (_, lane) => lane);
const recordsPerPart = 100;

const placedSchema = z.object({ position: z.int(), record: clearingRecordSchema });
export type PlacedRecord = z.infer<typeof placedSchema>;

const partList = 'clearing-parts';

const parts = itemKind(
  'clearing-part',
  z.object({ fileId: z.string(), uploadId: z.string(), atMs: z.int(), sealed: z.string() }),
  ({ atMs }) => ({ dueList: partList, dueAtMs: atMs + dayMs }),
);

export interface Upload {
  readonly id: string;
  readonly uploadId: string;
}

export const partRef = ({ uploadId }: Upload, lane: number, number: number) =>
  parts.at(`clearing-part#${uploadId}#${lane}#${number}`);

export function openPart(vault: PanVault, upload: Upload, lane: number, number: number, sealed: string) {
  const packed = Buffer.from(vault.decrypt(sealed, partRef(upload, lane, number).key.pk), 'base64');
  return placedSchema.array().parse(JSON.parse(inflateRawSync(packed).toString()));
}

const maxAttempts = 10;

/** No one else writes this key, so only throttling fails the commit, or a copy of it that has landed. */
async function store(table: Table, ref: ReturnType<typeof partRef>, part: ReturnType<typeof parts.parse>) {
  const write = { kind: 'put', item: parts.toItem(ref.key, part, 1), expectedVersion: 0 } as const;
  for (let attempt = 0; !(await table.commit([write])) && !(await readItem(table, ref)); attempt += 1) {
    if (attempt >= maxAttempts) throw new Error('the table kept refusing a part of a clearing file');
    await table.backoff(attempt);
  }
}

interface LaneBuffer {
  readonly lane: number;
  written: number;
  held: PlacedRecord[];
}

/** Holds one part of each lane at most. Nothing reads the parts until a stored file names their upload. */
export function partWriter({ table, now }: TablePorts, vault: PanVault, upload: Upload) {
  const lanes = allLanes.map((lane): LaneBuffer => ({ lane, written: 0, held: [] }));

  function write(each: LaneBuffer): Promise<void> {
    const ref = partRef(upload, each.lane, each.written++);
    const packed = deflateRawSync(toJson(each.held.splice(0)), { level: 1 });
    const sealed = vault.encrypt(packed.toString('base64'), ref.key.pk);
    return store(table, ref, { fileId: upload.id, uploadId: upload.uploadId, atMs: now(), sealed });
  }

  return {
    add(record: ClearingRecord, position: number): Promise<void> | undefined {
      const lane = lanes[shardOf(record.pan ?? `${position}`, laneCount)];
      return lane && lane.held.push({ position, record }) >= recordsPerPart ? write(lane) : undefined;
    },
    async close(): Promise<void> {
      for (const lane of lanes) if (lane.held.length > 0) await write(lane);
    },
  };
}

/** Removes the parts of uploads that were cut short a day ago or more. True if it ran out of time with more to do. */
export const removeAbandonedParts = (ports: TablePorts): Promise<boolean> =>
  sweepDue(ports, [partList], ({ pk }) =>
    transact(ports.table, async (unit) => {
      const part = await unit.read(parts.at(pk));
      if (!part || (await unit.read(fileRef(part.fileId)))?.uploadId === part.uploadId) return false;
      unit.delete(parts.at(pk));
      return true;
    }),
  );
