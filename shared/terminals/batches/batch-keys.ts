import type { HostPorts } from '../../cards/ports.ts';
import type { Arrival } from '../../ledger/work.ts';
import { batchMark, holdsForOneBatch } from '../../model/batch-position.ts';
import type { Reversal } from '../../model/card-request.ts';
import type { HostRequest } from '../../model/request.ts';
import { transact } from '../../platform/table/unit-of-work.ts';
import { batchAt, closedBatchRef } from './batch-close.ts';
import { isAwaited, keyInUse, type Lookup, type TerminalKey, takeUse } from './key-uses.ts';
import { type Placement, placementRef } from './placements.ts';

/** A key as the dialect made it, and what it names. */
type Name = Pick<TerminalKey, 'of' | 'isReversed'> & { readonly marked: string };

/** Puts the number of its batch into a key that holds for one batch only. The first batch goes without. */
function inBatch(marked: string, batch: number): string {
  const [plain = marked, owner] = marked.split(batchMark);
  return owner === undefined || batch === 1 ? plain : `${plain}|%${batch}`;
}

/** Undefined for a key that holds beyond its batch, and so has one use. */
function keyIn({ marked, ...name }: Name, batch: number): TerminalKey | undefined {
  const [, owner, ...details] = marked.split(batchMark);
  return owner === undefined ? undefined : { ...name, key: inBatch(marked, batch), owner, details };
}

/**
 * An edge task whose clock is ahead can date a request after a close that followed it. If the request's reversal came
 * just before that close, the request belongs with it. Clocks are less than a deadline apart.
 */
async function batchOf(lookup: Lookup, owner: string, [own]: readonly Name[]): Promise<number> {
  const { unit, arrival } = lookup;
  const { link, batch } = await batchAt(unit, arrival, owner);
  const key = own && !own.isReversed && batch > 1 && keyIn(own, batch - 1);
  const closed = key && (await unit.read(closedBatchRef({ link, owner, batch: batch - 1 })));
  const skewMs = arrival.deadlineAtMs - arrival.receivedAtMs;
  if (!closed || arrival.receivedAtMs >= closed.closedAtMs + skewMs) return batch;
  return (await isAwaited(lookup, key, closed.closedAtMs - skewMs)) ? batch - 1 : batch;
}

/**
 * A logon, a close or a decision can commit well after the time that it records. So the batch of each copy is worked
 * out once and stored before the copy is acted on. Its later deliveries and its time-out reversal use that record.
 */
async function place(ports: HostPorts, arrival: Arrival, identity: string, names: readonly Name[]): Promise<Placement> {
  const [, owner] = identity.split(batchMark);
  if (owner === undefined) return { batch: 1, uses: [] };
  const vault = await ports.vault();
  const ref = placementRef(vault.digest('placement', arrival.link, arrival.id, identity));
  return transact(ports.table, async (unit) => {
    const lookup = { ports, unit, vault, arrival };
    const [placed, batch] = await Promise.all([unit.read(ref), batchOf(lookup, owner, names)]);
    if (placed) return placed;
    const keys = names.map((name) => keyIn(name, batch));
    const placement = { batch, uses: await Promise.all(keys.map((key) => (key ? takeUse(lookup, key) : 1))) };
    unit.put(ref, placement);
    return placement;
  });
}

/** The key under which an authorization with this identity is stored. */
export async function authorizationKey(ports: HostPorts, arrival: Arrival, identity: string): Promise<string> {
  const { batch, uses } = await place(ports, arrival, identity, [{ marked: identity, of: 'authorization' }]);
  return keyInUse(inBatch(identity, batch), uses[0] ?? 1);
}

async function placeReversal(ports: HostPorts, arrival: Arrival, request: Reversal): Promise<Reversal> {
  const { identity, originals, revocableAs, revokes } = request;
  const names: Name[] = originals.map((marked) => ({
    marked,
    of: revokes ? 'void' : 'authorization',
    isReversed: true,
  }));
  if (revocableAs !== undefined) names.unshift({ marked: revocableAs, of: 'void' });
  const { batch, uses } = await place(ports, arrival, identity, names);
  const keys = names.map(({ marked }, at) => keyInUse(inBatch(marked, batch), uses[at] ?? 1));
  const numbered = uses.slice(0, uses.findLastIndex((use) => use > 1) + 1);
  return {
    ...request,
    // Two uses are alike, as are their reversals, and neither is the other's repeat.
    identity: [inBatch(identity, batch), ...numbered].join('|%%'),
    originals: keys.slice(-originals.length),
    revocableAs: revocableAs && keys[0],
  };
}

export async function withBatchKeys(ports: HostPorts, arrival: Arrival, request: HostRequest): Promise<HostRequest> {
  const { identity } = request;
  if (!holdsForOneBatch(identity)) return request;
  if (request.kind === 'reversal') return placeReversal(ports, arrival, request);
  if (request.kind === 'authorization')
    return { ...request, identity: await authorizationKey(ports, arrival, identity) };
  return { ...request, identity: inBatch(identity, (await place(ports, arrival, identity, [])).batch) };
}
