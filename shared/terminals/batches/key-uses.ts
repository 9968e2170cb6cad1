import type { PanVault } from '../../cards/pan-vault.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { linkOf } from '../../config/config.ts';
import { compileLink } from '../../dialects/compile-link.ts';
import { revocableRef } from '../../ledger/revocables.ts';
import { readTransaction, transactionId } from '../../ledger/transactions.ts';
import type { Arrival } from '../../ledger/work.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { lastCallRef } from '../terminal-items.ts';
import { keyUseRef } from './placements.ts';

// A terminal that is reset starts its trace numbers again, so one key can name several requests of a batch: its uses.
// Which one a message means follows from its details, and from when it was received.

export interface Lookup {
  readonly ports: HostPorts;
  readonly unit: UnitOfWork;
  readonly vault: PanVault;
  readonly arrival: Arrival;
}

export interface TerminalKey {
  readonly key: string;
  readonly owner: string;
  /** What tells two uses apart, if both have it. Empty where this message does not. */
  readonly details: readonly string[];
  readonly of: 'authorization' | 'void';
  /** The message is not such a request, but the reversal of one. */
  readonly isReversed?: boolean;
}

/** What the ledger has recorded of one use. */
interface Booked {
  /** When its time for repeats began. */
  readonly sinceMs?: number;
  /** The terminal has quoted its answer since, so it did not time out. */
  readonly isQuoted?: boolean;
  /** The request itself has been acted on. */
  readonly isDone?: boolean;
}

interface Use extends Booked {
  readonly number: number;
  /** When the first message that meant it came. */
  readonly receivedAtMs: number;
}

/** The first use goes without a number. */
export const keyInUse = (key: string, use: number): string => (use === 1 ? key : `${key}|%%${use}`);

async function bookedAuthorization({ unit, arrival }: Lookup, id: string): Promise<Booked> {
  const { decision, changes } = await readTransaction(unit, arrival.link, id);
  return decision
    ? { isDone: true, sinceMs: decision.atMs, isQuoted: changes.some(({ kind }) => kind !== 'reversal') }
    : {};
}

async function bookedVoid({ unit }: Lookup, id: string): Promise<Booked> {
  const revocable = await unit.read(revocableRef(id));
  return { sinceMs: revocable?.receivedAtMs, isDone: revocable?.applied !== undefined };
}

/** The uses that the message could mean, oldest first, and the next that is free. */
async function readUses(lookup: Lookup, { key, of, ...stated }: TerminalKey) {
  const { unit, vault, arrival } = lookup;
  const details = stated.details.map((detail) => detail && vault.digest('detail', detail));
  const alike: Use[] = [];
  for (let number = 1; ; number += 1) {
    const id = transactionId(vault, arrival.link, keyInUse(key, number));
    const [taken, booked] = await Promise.all([
      unit.read(keyUseRef(id)),
      (of === 'void' ? bookedVoid : bookedAuthorization)(lookup, id),
    ]);
    if (!taken) return { alike, free: { number, id, details } };
    const differs = taken.details.some((detail, at) => detail && details[at] && detail !== details[at]);
    if (!differs) alike.push({ ...booked, number, receivedAtMs: taken.receivedAtMs });
  }
}

/** The first whose time for repeats had not run out when the message came, nor been ended by a logon. */
async function repeatedUse({ ports, unit, arrival }: Lookup, owner: string, uses: readonly Use[]) {
  const { link, receivedAtMs } = arrival;
  const { repeatSeconds } = compileLink(linkOf(ports.config, link)).terminals;
  if (repeatSeconds === undefined || uses.length === 0) return uses[0];
  const logonsAtMs = (await unit.read(lastCallRef(link, owner)))?.logonsAtMs ?? [];
  const isOver = (sinceMs: number) =>
    receivedAtMs > sinceMs + repeatSeconds * 1_000 || logonsAtMs.some((atMs) => sinceMs < atMs && atMs <= receivedAtMs);
  return uses.find(({ sinceMs }) => sinceMs === undefined || !isOver(sinceMs));
}

/**
 * A reversal may be repeated for a long time. It means the latest use that came before it or, failing that, one that it
 * overtook.
 */
function reversedUse({ arrival }: Lookup, uses: readonly Use[]): Use | undefined {
  const latest = uses.findLastIndex(({ receivedAtMs }) => receivedAtMs <= arrival.receivedAtMs);
  return uses.slice(Math.max(latest, 0)).find(({ isQuoted }) => !isQuoted);
}

/** The use that a message means. A new one is taken when the unit commits. */
export async function takeUse(lookup: Lookup, stated: TerminalKey): Promise<number> {
  const { unit, arrival } = lookup;
  const { alike, free } = await readUses(lookup, stated);
  const meant = stated.isReversed ? reversedUse(lookup, alike) : await repeatedUse(lookup, stated.owner, alike);
  if (!meant) unit.put(keyUseRef(free.id), { receivedAtMs: arrival.receivedAtMs, details: free.details });
  return (meant ?? free).number;
}

/** Whether a message that came after `sinceMs` has named such a request, which has yet to be acted on. */
export const isAwaited = async (lookup: Lookup, stated: TerminalKey, sinceMs: number): Promise<boolean> =>
  (await readUses(lookup, stated)).alike.some(({ isDone, receivedAtMs }) => !isDone && receivedAtMs > sinceMs);
