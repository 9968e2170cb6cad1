import { spends } from '../../model/transaction-type.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import type { DecisionContext } from '../rules/approval.ts';
import { tie } from '../rules/follow.ts';
import { hasAccountsOf, isPlaced, lifecycleOf } from '../rules/lifecycle.ts';
import { changesOf, replacementAmounts } from '../rules/replacement-amount.ts';
import type { Change, DecisionRecord, Lifecycle, Transaction } from '../rules/transaction.ts';
import { readTransaction } from '../transactions.ts';
import { claimRef } from './lifecycle-items.ts';

/** Each claim takes two of a commit's 100 writes. */
const maxClaims = 3;

const isFollower = ({ kind }: Change): boolean => ['completion', 'presentment', 'superseded'].includes(kind);

/** Where a follower of version 0.1.0 belongs is not known until it has been placed. */
const knownLifecycleOf = (transaction: Transaction): Lifecycle | undefined =>
  isPlaced(transaction) || !transaction.decision?.terms?.follows ? lifecycleOf(transaction) : undefined;

const readClaims = (unit: UnitOfWork, changes: readonly Change[]) =>
  Promise.all(
    [...new Set(changes.filter(({ kind }) => kind === 'reversal').map(({ id }) => id))]
      .slice(0, maxClaims)
      .map(async (reversalId) => ({ reversalId, claim: await unit.read(claimRef(reversalId)) })),
  );

function claim(unit: UnitOfWork, reversalId: string, cardId: string, lifecycle: Lifecycle): void {
  for (const id of [reversalId, lifecycle.id]) unit.put(claimRef(reversalId, id), { reversalId, cardId, lifecycle });
}

/** Brings the reversals among these changes into a lifecycle, unless they have one. */
export async function claimReversals(
  unit: UnitOfWork,
  changes: readonly Change[],
  cardId: string,
  lifecycle: Lifecycle,
): Promise<void> {
  for (const each of await readClaims(unit, changes)) if (!each.claim) claim(unit, each.reversalId, cardId, lifecycle);
}

/** The transactions that a message follows or takes the place of, whether or not they have come. */
function originalsOf({ request, cardId, named }: DecisionContext, replaced: readonly Transaction[]): Transaction[] {
  const tied = tie(request, cardId, named)?.ids ?? [];
  const wasReplaced = (each: Transaction) =>
    !each.decision || (!replacementAmounts(each) && spends(each.decision.type) === spends(request.type));
  return [...named.filter(({ id }) => tied.includes(id)), ...replaced.filter(wasReplaced)];
}

/**
 * The lifecycle of a message that has just been decided. It takes the id of whichever of its messages came first.
 * `replaced` are the requests that a stand-in advice names.
 */
export async function joinLifecycle(
  unit: UnitOfWork,
  context: DecisionContext,
  decision: DecisionRecord,
  replaced: readonly Transaction[],
): Promise<Lifecycle> {
  const { transaction, request, cardId, holder, nowMs } = context;
  const { terms } = decision;
  const own = { id: transaction.id, atMs: nowMs, accountId: holder?.account.id, toAccountId: terms?.toAccountId };
  const originals = originalsOf(context, replaced).filter(({ id }) => id !== own.id);
  const overtakers = changesOf({ ...transaction, decision });
  const waiting = originals.flatMap((each) => (each.decision ? [] : each.changes.filter((c) => c.cardId === cardId)));
  // A key that names nothing may be filler which many sales share, so completions that wait for it stay apart, unless
  // they say that their sale has several.
  const siblings = waiting.filter((each) => each.kind === 'completion' && !(each.final && request.follows?.final));
  const [follower] = [...overtakers.filter(isFollower), ...siblings];
  const [followers, ownReversals, waitingReversals] = await Promise.all([
    Promise.all(follower ? [readTransaction(unit, transaction.link, follower.id)] : []),
    readClaims(unit, overtakers),
    readClaims(unit, waiting.some(isFollower) ? [] : waiting),
  ]);
  const joined = [
    ...[...originals, ...followers].map((each) =>
      each.decision?.cardId === cardId ? knownLifecycleOf(each) : undefined,
    ),
    ...ownReversals.map(({ claim }) => (claim?.cardId === cardId ? claim.lifecycle : undefined)),
  ].find((each) => each && hasAccountsOf(each, own, terms !== undefined));
  const unclaimed = [...ownReversals, ...waitingReversals].filter(({ claim }) => !claim).slice(0, maxClaims);
  const lifecycle = joined ?? { ...own, id: unclaimed[0]?.reversalId ?? own.id };
  for (const { reversalId } of unclaimed) claim(unit, reversalId, cardId, lifecycle);
  return lifecycle;
}

/** For a reversal whose original has not come: the id of what came before it for that original, or else its own. */
export async function lifecycleIdAhead(
  unit: UnitOfWork,
  { id, cardId }: Change,
  named: readonly Transaction[],
): Promise<string> {
  const tombstones = named.filter(({ decision }) => !decision);
  const earlier = tombstones
    .flatMap(({ link, changes }) => changes.map((change) => ({ link, change })))
    .find(({ change }) => change.cardId === cardId && (change.kind === 'reversal' || isFollower(change)));
  if (!earlier) return id;
  if (earlier.change.kind === 'reversal') return earlier.change.id;
  return knownLifecycleOf(await readTransaction(unit, earlier.link, earlier.change.id))?.id ?? id;
}
