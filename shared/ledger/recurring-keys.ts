import type { PanVault } from '../cards/pan-vault.ts';
import type { HostPorts } from '../cards/ports.ts';
import { linkOf } from '../config/config.ts';
import { compileLink } from '../dialects/compile-link.ts';
import { dayMs } from '../platform/dates.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { exceptionRef } from './exception-items.ts';
import { receiptRef } from './receipts.ts';
import type { Change } from './rules/transaction.ts';
import { findTransaction, readTransaction, transactionId } from './transactions.ts';

// Most keys have a month and a day but no year, so a peer may use one again a year later. The first use is stored under
// the key itself, and each later one under the key and its number. A message means the first use that has not lapsed.

/** A month short of a year, since the first use may have reached us late. The calendar plays no part, nor does New Year. */
const useLastsMs = 335 * dayMs;

/** Where keys are looked up. */
export interface KeyScope {
  readonly ports: Pick<HostPorts, 'config' | 'now'>;
  readonly unit: UnitOfWork;
  readonly vault: PanVault;
  readonly link: string;
}

interface Uses {
  idOf(...number: string[]): string;
  /** Undefined if the use is free, or has no date. */
  beganAtMs(id: string): Promise<number | undefined>;
}

async function currentUse({ ports, link }: KeyScope, { idOf, beganAtMs }: Uses): Promise<string> {
  const hasLapsed = (atMs: number | undefined) =>
    atMs !== undefined &&
    ports.now() - atMs >= useLastsMs &&
    !compileLink(linkOf(ports.config, link)).checked.profile.keysHaveYear;
  let id = idOf();
  for (let number = 2; hasLapsed(await beganAtMs(id)); number += 1) id = idOf(`${number}`);
  return id;
}

/** A change without a time of its own is dated by what its message stored: an exception item, or a transaction. */
async function changedAtMs({ unit, link }: KeyScope, { id, kind, atMs }: Change): Promise<number | undefined> {
  if (atMs !== undefined) return atMs;
  if (kind === 'reversal') return (await unit.read(exceptionRef(id)))?.atMs;
  return (await readTransaction(unit, link, id)).decision?.atMs;
}

/** The id of the transaction, alias or tombstone that a key means today. It reads nothing else if the key is new. */
export const currentTransactionId = (scope: KeyScope, key: string): Promise<string> =>
  currentUse(scope, {
    idOf: (...number) => transactionId(scope.vault, scope.link, key, ...number),
    async beganAtMs(id) {
      const { decision, changes } = await findTransaction(scope.unit, scope.link, id);
      const [first] = changes;
      return decision?.atMs ?? (first && changedAtMs(scope, first));
    },
  });

export const currentTransactionIds = (scope: KeyScope, keys: readonly string[]): Promise<string[]> =>
  Promise.all(keys.map((key) => currentTransactionId(scope, key)));

/** The id of the receipt that an identity means today. */
export const currentReceiptId = (scope: KeyScope, identity: string): Promise<string> =>
  currentUse(scope, {
    idOf: (...number) => scope.vault.digest('receipt', scope.link, identity, ...number),
    async beganAtMs(id) {
      const receipt = await scope.unit.read(receiptRef(id));
      const day = receipt && 'businessDay' in receipt.outcome ? receipt.outcome.businessDay : undefined;
      return receipt?.atMs ?? (day === undefined ? undefined : Date.parse(day));
    },
  });
