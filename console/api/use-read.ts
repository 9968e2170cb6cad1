import { type QueryKey, useQuery } from '@tanstack/react-query';
import { bodyOf, type Call } from './client.ts';

const [livePaceMs, slowPaceMs, idlePaceMs, idleAfterMs] = [5_000, 15_000, 60_000, 15 * 60_000];

let lastInputMs = Date.now();
for (const type of ['pointerdown', 'pointermove', 'keydown']) {
  addEventListener(type, () => (lastInputMs = Date.now()), { passive: true });
}

/** A screen that was left open costs little, and a hidden tab nothing, since no query polls in the background. */
const paced = (paceMs: number) => () => (Date.now() - lastInputMs > idleAfterMs ? idlePaceMs : paceMs);

export interface ReadOptions {
  /** Reads again every few seconds while the tab is visible. */
  readonly live?: boolean | 'slowly';
  readonly enabled?: boolean;
  readonly staleTime?: number;
}

export const useLoad = <Value>(key: QueryKey, load: () => Promise<Value>, { live, ...options }: ReadOptions = {}) =>
  useQuery({
    queryKey: key,
    queryFn: load,
    refetchInterval: live ? paced(live === 'slowly' ? slowPaceMs : livePaceMs) : false,
    ...options,
  });

/** One GET. `key` must hold all that the call depends on. */
export const useRead = <Value>(key: QueryKey, call: () => Call<Value>, options?: ReadOptions) =>
  useLoad(key, () => bodyOf(call()), options);
