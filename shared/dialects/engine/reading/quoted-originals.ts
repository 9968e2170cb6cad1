import { keysOf } from '../access/keys.ts';
import { leniently } from '../access/refusal.ts';
import type { View } from '../access/view.ts';

const most = 8;

/** The keys of a transaction that a message quotes although it need not, as a refund or a chargeback may. */
export function quotedOriginals(view: View): string[] | undefined {
  const keys = leniently(() => keysOf(view, 'follows')) ?? [];
  return keys.length > 0 ? keys.slice(0, most) : undefined;
}
