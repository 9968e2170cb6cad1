import type { EventOf } from '../../events/events.ts';
import { readFamily, readInItsPlace } from '../../shared/ledger/family.ts';
import { byContents, type IdempotentWork, idempotently } from '../../shared/ledger/idempotency.ts';
import { lifecycleIdAhead } from '../../shared/ledger/lifecycle/join.ts';
import { raiseException } from '../../shared/ledger/raise-exception.ts';
import { currentTransactionIds } from '../../shared/ledger/recurring-keys.ts';
import { revocableRef } from '../../shared/ledger/revocables.ts';
import { applies, isSuperseded, replacementAmounts } from '../../shared/ledger/rules/replacement-amount.ts';
import { spendsOf } from '../../shared/ledger/rules/reversal.ts';
import type { ReversalChange, Transaction } from '../../shared/ledger/rules/transaction.ts';
import { withTransactionFees } from '../../shared/ledger/rules/transaction-fee.ts';
import { distinct, findAll, transactionId, transactionRef } from '../../shared/ledger/transactions.ts';
import { pickShard, writeBooking } from '../../shared/ledger/write-booking.ts';
import type { Reversal } from '../../shared/model/card-request.ts';
import type { Fees } from '../../shared/model/message.ts';
import type { PlainOutcome } from '../../shared/model/plain-outcome.ts';
import { UnitOfWork } from '../../shared/platform/table/unit-of-work.ts';
import type { SafPorts } from '../../shared/switch/ports.ts';
import { commitReversal, tombstonesFor } from './commit-reversal.ts';
import { endSale, releaseHolds } from './end-sale.ts';
import { passedOnBy, passOnReversals } from './pass-on.ts';

const carriesSale = (transaction: Transaction): boolean =>
  replacementAmounts(transaction) !== undefined &&
  !isSuperseded(transaction) &&
  !transaction.decision?.terms?.follows?.attached;

/** A sale may be carried by an adjustment that found no original. */
async function findSale(unit: UnitOfWork, link: string, ids: readonly string[]) {
  const named = await findAll(unit, link, ids);
  return [...named, ...(await Promise.all(named.map((each) => readInItsPlace(unit, each)))).flat()];
}

/**
 * A reversal names its originals best first, and a better one than it found may yet come. If the one that it found has
 * nothing left to reverse, it leaves a tombstone for each better one. Otherwise it only records their ids.
 */
function awaitBetter(
  unit: UnitOfWork,
  { change, fees }: { change: ReversalChange; fees: Fees },
  named: readonly Transaction[],
  original: Transaction,
) {
  const tombstones = tombstonesFor(passedOnBy(original, change), named.slice(0, named.indexOf(original)));
  if (replacementAmounts(original) && tombstones.length > 0)
    return { ...change, fees, orElse: tombstones.map(({ id }) => id) };
  for (const tombstone of tombstones) unit.put(transactionRef(tombstone.id), tombstone);
  return change;
}

async function reverseOriginal(
  ports: SafPorts,
  { id, ...work }: IdempotentWork,
  { request, namedIds, cardId }: { request: Reversal; namedIds: readonly string[]; cardId?: string },
  { attempt: arrival, context }: EventOf<'request'>,
): Promise<PlainOutcome> {
  const { unit, attempt, vault } = work;
  const { link, receivedAtMs } = arrival;
  const { partial, scope, fees, transactionFee } = request;
  const stated = transactionFee ? withTransactionFees(fees) : fees;
  const statedFees = partial && stated.length > 0 ? stated : undefined;
  const change: ReversalChange = {
    kind: 'reversal',
    id,
    cardId,
    atMs: ports.now(),
    partial,
    scope: scope === 'reply' ? scope : undefined,
    transactionFee,
    statedFees,
  };
  const revocable = request.revocableAs && revocableRef(transactionId(vault, link, request.revocableAs));
  const [named, day, earlier] = await Promise.all([
    (scope === 'sale' ? findSale : findAll)(unit, link, namedIds),
    ports.calendar.dayFor(unit, link, attempt),
    revocable ? unit.read(revocable) : undefined,
  ]);
  if (earlier?.revoked) return { result: 'already-reversed' };
  const shard = pickShard(day, arrival.id, attempt);
  const decided = named.filter((each) => each.decision && applies(change, each));
  const original = (scope === 'sale' ? decided.find(carriesSale) : undefined) ?? decided[0];
  const result = original ? 'acknowledged' : 'original-not-found';
  const entry = {
    id,
    event: 'reversal',
    atMs: ports.now(),
    attemptId: arrival.id,
    receivedAtMs,
    result,
    trace: request.trace,
  } as const;

  if (original) {
    if (revocable) {
      const spends = spendsOf(await readFamily(unit, original));
      unit.put(revocable, { applied: { transactionId: original.id, changeId: id, fees, spends }, receivedAtMs });
    }
    const booked = awaitBetter(unit, { change, fees }, named, original);
    await commitReversal(ports, work, { original, change: booked, fees, scope, shard, entry });
  } else {
    const totalsEntries = [{ shards: [shard], tallies: {} }];
    const tombstones = { transactions: tombstonesFor(change, named), movements: [], totalsEntries };
    const lifecycleId = await lifecycleIdAhead(unit, change, named);
    writeBooking(unit, tombstones, { shard, card: undefined, entry: { ...entry, cardId, lifecycleId } });
    const detail = named.some(({ decision }) => decision) ? 'its original has another card or currency' : undefined;
    if (request.reason !== 'never-sent')
      raiseException(ports, unit, { id, link, topic: 'unmatched-reversal', detail, context });
  }
  return { result, businessDay: day.day };
}

export async function matchReversal(
  ports: SafPorts,
  request: Reversal,
  event: EventOf<'request'>,
): Promise<PlainOutcome> {
  const { link } = event.attempt;
  const vault = await ports.vault();
  const scope = { ports, unit: new UnitOfWork(ports.table), vault, link };
  const namedIds = await currentTransactionIds(scope, request.originals);
  const cardId = request.pan === undefined ? undefined : vault.cardId(request.pan);
  // Stating a replacement amount twice does no harm, but subtracting a reversed amount twice would.
  const message = request.refusable || request.partial?.meaning === 'undone' ? request : byContents(request);
  const outcome = await idempotently(ports, link, message, (action) =>
    reverseOriginal(ports, action, { request, namedIds, cardId }, event),
  );
  if (request.partial || !['acknowledged', 'original-not-found'].includes(outcome.result)) return outcome;
  const change = { kind: 'reversal', id: vault.digest('whole sale', link, message.identity), cardId } as const;
  if (request.endsSale) await endSale(ports, { link, namedIds, change });
  const holdIds = request.releasesHolds && (await currentTransactionIds(scope, request.releasesHolds));
  if (holdIds) await releaseHolds(ports, { link, namedIds, change }, holdIds);
  if (outcome.result !== 'acknowledged') return outcome;
  // A repeat does this too, in case the first copy died after its commit.
  for (const each of distinct(await findAll(new UnitOfWork(ports.table), link, namedIds))) {
    if (cardId === undefined || cardId === each.decision?.cardId)
      await passOnReversals(ports, each, { namedIds, fees: request.fees });
  }
  return outcome;
}
