import type { HostPorts } from '../cards/ports.ts';
import { moveDisputeByRecord } from './dispute-record.ts';
import type { Handled, Posting } from './posting.ts';

/**
 * Takes a second presentment, a chargeback or the reversal of either, within the record's commit. It writes the record's
 * journal entry, for which there is `journalRecord`. If no dispute accounts for the record it writes nothing and gives
 * undefined, and the record goes to suspense.
 */
export type DisputeHook = (ports: HostPorts, posting: Posting) => Promise<Handled | undefined>;

/** Lets so many tasks run at once, and the rest wait their turn. */
function limiter(most: number) {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async <T>(task: () => Promise<T>): Promise<T> => {
    if (running < most) running += 1;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running -= 1;
    }
  };
}

export interface PostingPorts extends HostPorts {
  readonly inTurn: ReturnType<typeof limiter>;
  readonly takeDisputeRecord?: DisputeHook;
}

/**
 * The limit is for the whole process, however many files it is working on. `authline dev` authorizes in that process too,
 * and its store writes these commits as one group.
 */
const recordsAtOnce = 48;

export const postingPorts = (host: HostPorts, takeDisputeRecord: DisputeHook = moveDisputeByRecord): PostingPorts => ({
  ...host,
  takeDisputeRecord,
  inTurn: limiter(recordsAtOnce),
});
