import * as z from 'zod';
import { unpadded } from '../../model/message.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import { lifecycleSchema } from '../rules/transaction.ts';

// These items share a partition with the transaction that gave the lifecycle its id, so one query finds all of it.

export const lifecyclePartition = (id: string): string => `transaction#${id}`;

/** In the table's index. Zeros are filler, and a list of them would take a write from every message that has it. */
export const rrnList = (rrn: string | undefined): string | undefined =>
  rrn === undefined || unpadded(rrn) === '' ? undefined : `rrn#${unpadded(rrn)}`;

export function listedByRrn(rrn: string | undefined, beganAtMs: number | undefined) {
  const dueList = rrnList(rrn);
  return dueList === undefined || beganAtMs === undefined ? {} : { dueList, dueAtMs: beganAtMs };
}

/** Points to one journal entry of a lifecycle. */
export const entryLinks = itemKind(
  'lifecycle-entry',
  z.object({ partition: z.string(), sortKey: z.string(), rrn: z.string().optional(), beganAtMs: z.int().optional() }),
  ({ rrn, beganAtMs }) => listedByRrn(rrn, beganAtMs),
);

export const entryLinkRef = (lifecycleId: string, sortKey: string) =>
  entryLinks.at(lifecyclePartition(lifecycleId), `entry#${sortKey}`);

/**
 * A reversal that overtakes its original is filed under its own id. The first transaction that it turns out to be about
 * claims it, in the reversal's partition and in that of the lifecycle.
 */
export const claims = itemKind(
  'lifecycle-claim',
  z.object({ reversalId: z.string(), cardId: z.string(), lifecycle: lifecycleSchema }),
);

export const claimRef = (reversalId: string, lifecycleId = reversalId) =>
  claims.at(lifecyclePartition(lifecycleId), `claim#${reversalId}`);
