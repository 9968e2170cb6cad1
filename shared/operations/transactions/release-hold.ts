import { cardRef } from '../../cards/card-items.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { describeReversal } from '../../ledger/family.ts';
import { toTransactionView } from '../../ledger/lifecycle/transaction-view.ts';
import { release } from '../../ledger/rules/release.ts';
import { Calendar } from '../../ledger/totals/calendar.ts';
import { distinct, readTransaction } from '../../ledger/transactions.ts';
import { pickShard, writeBooking } from '../../ledger/write-booking.ts';
import { formatMoney } from '../../model/money.ts';
import { writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict } from '../../platform/refusal.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { isRouted } from '../../switch/upstream.ts';
import { operation } from '../operation.ts';
import { findTransaction, transactionNameSchema } from './show-transaction.ts';

/** A cutover that falls due is a commit of the calendar's own, which must not pass for the operation's. */
const calendarOf = (ports: HostPorts) => new Calendar({ ...ports, table: { ...ports.table, aroundWork: undefined } });

/** Gives back what a transaction holds, before its time. The network is not told, and may still complete the sale. */
export const releaseHold = operation(transactionNameSchema, (ports, by, { id }) =>
  transact(ports.table, async (unit, attempt) => {
    const lifecycle = await findTransaction(ports.table, id);
    if (lifecycle.members.some(isRouted)) {
      throw conflict('routed-transaction', "the card is another issuer's, and only that issuer can release its hold");
    }
    // The commit depends on these reads, so a completion or an expiry that gets in first is seen on the next attempt.
    const members = await Promise.all(lifecycle.members.map((each) => readTransaction(unit, each.link, each.id)));
    const cardId = members[0]?.decision?.cardId;
    const card = cardId === undefined ? undefined : await unit.read(cardRef(cardId));
    const booking = release(members, card);
    const [hold] = booking?.transactions ?? [];
    if (!booking || !hold?.decision?.terms) throw conflict('nothing-held', 'the transaction has no open hold');

    const minor = booking.movements.reduce((sum, { availableMinor }) => sum + availableMinor, 0n);
    const reversedAmount = { minor, currency: hold.decision.terms.currencies.billed };
    const shard = pickShard(await calendarOf(ports).readOpenDay(unit, hold.link), hold.id, attempt);
    const own = { id: `${hold.id}.release`, event: 'release', atMs: ports.now() } as const;
    const entry = { ...describeReversal(hold, { ...booking, reversedAmount }), ...own };
    // It counts nothing, but the empty entry ties the commit to a day that is open.
    const totalsEntries = [{ shards: [shard], tallies: {} }];
    writeBooking(unit, { ...booking, totalsEntries }, { shard, card, entry });
    const detail = { amount: formatMoney(reversedAmount) };
    writeAuditRecord(unit, { ...by, action: 'transactions release', subject: lifecycle.id, detail });
    return toTransactionView({
      ...lifecycle,
      members: distinct([...members, ...booking.transactions]),
      entries: [...lifecycle.entries, { ...entry, movements: [...booking.movements], totalsEntries }],
    });
  }),
);
