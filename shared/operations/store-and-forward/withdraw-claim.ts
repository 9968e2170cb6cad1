import * as z from 'zod';
import { totalsPorts } from '../../ledger/ports.ts';
import { pickShard, writeBooking } from '../../ledger/write-booking.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { stopClaim } from '../../switch/withdraw-claim.ts';
import { operation } from '../operation.ts';
import { findSaf } from './backlog.ts';

/** Stops an originated chargeback or fee collection that has not been sent, and takes it out of the totals. */
export const withdrawClaim = operation(z.strictObject({ id: z.string() }), (ports, by, { id }) => {
  const { calendar } = totalsPorts({ ...ports, table: { ...ports.table, aroundWork: undefined } });
  return transact(ports.table, async (unit, attempt) => {
    const saf = await findSaf(unit, id);
    if (saf.disputeId !== undefined) {
      throw conflict('saf-of-dispute', `it is the chargeback of dispute ${saf.disputeId}: withdraw that dispute`);
    }
    const totalsEntries = await stopClaim(unit, saf);
    const { link, topic, amount, counted } = saf;
    const entry = {
      id: `withdrawal:${id}`,
      event: topic === 'chargeback' ? topic : 'fee-collection',
      atMs: by.atMs,
      amount: amount && { ...amount, minor: -amount.minor },
      type: counted?.type,
      cardId: counted?.cardId,
    } as const;
    const shard = pickShard(await calendar.dayFor(unit, link, attempt), id, attempt);
    const booking = { transactions: [], movements: [], totalsEntries };
    writeBooking(unit, booking, { shard, entry, card: undefined, evenIfClosed: true });
    writeAuditRecord(unit, { ...by, action: 'originate withdraw', subject: id, detail: { link, topic } });
    return { withdrawn: id };
  });
});
