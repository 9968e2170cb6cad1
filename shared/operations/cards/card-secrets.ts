import type { Card } from '../../cards/card.ts';
import { keptPanOf } from '../../cards/kept-pan.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import type { Hsm } from '../../hsm/hsm.ts';
import { KeyError } from '../../hsm/keys.ts';
import { conflict } from '../../platform/refusal.ts';
import type { CardDataPorts } from '../ports.ts';

export function panOf(vault: PanVault, card: Card): string {
  const pan = keptPanOf(vault, card);
  if (pan !== undefined) return pan;
  const message =
    "the card's number is not kept, since an earlier release stored it: import its row again, or replace it";
  throw conflict('number-not-kept', message);
}

/** What is made here lasts, so it is never made under a cached key. A key that KMS could not open stays a fault. */
export const withHsm = <T>({ keys }: CardDataPorts, work: (hsm: Hsm) => Promise<T>): Promise<T> =>
  work(keys.current.hsm).catch((error: unknown) => {
    throw error instanceof KeyError && error.fault !== 'unavailable' ? conflict('key-unusable', error.message) : error;
  });
