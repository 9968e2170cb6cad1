import type { LinkDialect } from '../../shared/dialects/engine/link-dialect.ts';
import type { IsoMessage } from '../../shared/iso8583/message.ts';
import { readFamily } from '../../shared/ledger/family.ts';
import type { Decision, DecisionContext } from '../../shared/ledger/rules/approval.ts';
import { tie } from '../../shared/ledger/rules/follow.ts';
import { changesOf, isOpenHold, replacementAmountsOrZero } from '../../shared/ledger/rules/replacement-amount.ts';
import type { Transaction } from '../../shared/ledger/rules/transaction.ts';
import { readTransaction } from '../../shared/ledger/transactions.ts';
import type { Authorization } from '../../shared/model/card-request.ts';
import { dayMs } from '../../shared/platform/dates.ts';
import { forwardingRef } from '../../shared/switch/forwardings.ts';
import { decideAs } from '../../shared/switch/issuer-decisions.ts';
import type { SafPorts } from '../../shared/switch/ports.ts';
import { Upstream } from '../../shared/switch/upstream.ts';

// In some dialects a completion is always an advice. A completion request would reach such an issuer as a new sale, and
// take the funds a second time beside its hold.

/** We do not know when the issuer lets a hold expire, so we rely on its approval for this long. */
const reliedOnMs = 7 * dayMs;

function namesOriginal(dialect: LinkDialect, message: IsoMessage): boolean {
  const reading = dialect.read(dialect.codec.pack(message));
  return reading.kind === 'request' && 'follows' in reading.request && reading.request.follows !== undefined;
}

/** The open hold that a request completes, if `message`, which says that request to the issuer, does not name it. */
export function unnamedHold(
  { request, cardId, named }: DecisionContext,
  dialect: LinkDialect,
  message: IsoMessage,
): Transaction | undefined {
  const follows = tie(request, cardId, named);
  if (follows?.relation !== 'completion') return undefined;
  const hold = named.find((each) => follows.ids.includes(each.id) && isOpenHold(each));
  return hold && !namesOriginal(dialect, message) ? hold : undefined;
}

function covers(hold: Transaction, { request: { amount }, nowMs }: DecisionContext): boolean {
  const { decision } = hold;
  if (decision?.terms?.currencies.transaction !== amount.currency || nowMs > decision.atMs + reliedOnMs) return false;
  const taken = changesOf(hold).map((change) => (change.kind === 'completion' ? change.amounts.transaction : 0n));
  return taken.reduce((sum, minor) => sum + minor, amount.minor) <= replacementAmountsOrZero(hold).transaction;
}

/** The issuer has approved the hold, so we approve a completion within it, and store and forward that as an advice. */
export async function adviseCompletion(
  upstream: Upstream,
  context: DecisionContext<Authorization>,
  { hold, source }: { hold: Transaction; source: IsoMessage },
): Promise<Decision | undefined> {
  if (!covers(hold, context)) return undefined;
  const outcome = { result: 'approved', approvalCode: context.approvalCode } as const;
  const approvalCode = hold.decision?.outcome.approvalCode;
  const advice = { ...context.request, kind: 'advice', reportsDecline: false, approvalCode } as const;
  const composed = await upstream.translate(context, advice, source);
  if ('fault' in composed || !namesOriginal(upstream.outbox.dialect, composed.message)) return undefined;

  const decision = decideAs(context, outcome);
  const [own = context.transaction] = decision.transactions;
  if (!decision.record.terms) return decision;
  upstream.update({ state: 'advised' });
  await upstream.storeAdvice(composed, context.request.amount);
  await upstream.catchUp(upstream.count(context, outcome), own);
  await upstream.commit('advice', own);
  return decision;
}

/** Reverses a hold at the issuer, once that has approved its completion as a new sale. Doing it again changes nothing. */
export async function releaseUnnamedHold(ports: SafPorts, link: string, holdId: string): Promise<void> {
  const vault = await ports.vault();
  await ports.turns.transact(holdId, async (unit, attempt) => {
    const [forwarding, hold] = await Promise.all([
      unit.read(forwardingRef(holdId)),
      readTransaction(unit, link, holdId),
    ]);
    if (!forwarding || forwarding.isUndone || isOpenHold(hold)) return;
    const upstream = new Upstream(ports, { unit, attempt, vault }, forwarding);
    await upstream.correct(await readFamily(unit, hold), undefined, []);
    await upstream.commit('completed', hold);
  });
}
