import { type Card, productOf } from '../cards/card.ts';
import { withKeptPan } from '../cards/kept-pan.ts';
import { readSpendingCard } from '../cards/succession.ts';
import { storedAcceptor } from '../model/acceptor.ts';
import type { CardTransaction } from '../model/card-request.ts';
import { maskReference } from '../model/free-text.ts';
import { particularsOf } from '../model/particulars.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { mergeRules } from '../risk/assess.ts';
import { countOnAccount, readAccountRules } from './account-rules.ts';
import { accountRef } from './accounts.ts';
import { readMatchLists, withEarlierPresentments } from './earlier-presentments.ts';
import { exceptionRef } from './exception-items.ts';
import { readInItsPlace } from './family.ts';
import { inputsOfDecision } from './journal-inputs.ts';
import { joinLifecycle } from './lifecycle/join.ts';
import { withAccounts } from './load-accounts.ts';
import type { LedgerPorts } from './ports.ts';
import { currentTransactionId, currentTransactionIds, type KeyScope } from './recurring-keys.ts';
import { noteRefund } from './refunds.ts';
import type { Cardholder, Decision, DecisionContext } from './rules/approval.ts';
import { billedAmount } from './rules/pricing.ts';
import { rivalIdsOf, withRivals } from './rules/rivals.ts';
import { blankTransaction, type Transaction, withChange } from './rules/transaction.ts';
import { keepSecondCompletion } from './second-completion.ts';
import { addBatchItem } from './totals/batches.ts';
import { distinct, findAll, findTransaction, readTransaction, transactionId, transactionRef } from './transactions.ts';
import type { Arrival, Work } from './work.ts';
import { batchShards, pickShard, writeBooking } from './write-booking.ts';

/** Six letters and digits that follow from the transaction's keyed id, so no one can foretell them. */
function approvalCodeOf(id: string, { approvalInDigits }: CardTransaction): string {
  const radix = approvalInDigits ? 10 : 36;
  return (Buffer.from(id, 'base64url').readUIntBE(0, 6) % radix ** 6).toString(radix).toUpperCase().padStart(6, '0');
}

/** Twelve digits, from another part of the id. */
const rrnOf = (id: string): string =>
  String(Buffer.from(id, 'base64url').readUIntBE(6, 6) % 10 ** 12).padStart(12, '0');

/** An advice keeps the approval code that it came with, and a routed request the one that its issuer gave. */
function aliasesOf(request: CardTransaction, id: string, issued: string | undefined): string[] {
  const advised = request.kind === 'advice' ? request.approvalCode : issued;
  return [
    ...request.aliases,
    ...(request.approvedAs ?? []).map((key) => `${key}|${advised ?? approvalCodeOf(id, request)}`),
    ...(request.referencedAs ?? []).map((key) => `${key}|${rrnOf(id)}`),
  ];
}

/** The items under a message's identity and its aliases. */
async function readOwn(scope: KeyScope, request: CardTransaction, issuedCode: string | undefined) {
  const { unit, vault, link } = scope;
  const aliasIdsFor = (id: string) => currentTransactionIds(scope, aliasesOf(request, id, issuedCode));
  // Some aliases follow from the id. It is nearly always that of the identity's first use, so one round trip reads all.
  const firstId = transactionId(vault, link, request.identity);
  const [id, likelyIds] = await Promise.all([currentTransactionId(scope, request.identity), aliasIdsFor(firstId)]);
  const aliasIds = [...new Set(id === firstId ? likelyIds : await aliasIdsFor(id))].filter((alias) => alias !== id);
  const read = (each: string) => readTransaction(unit, link, each);
  return { own: await read(id), aliases: await Promise.all(aliasIds.map(read)) };
}

async function readCardholder(
  ports: LedgerPorts,
  unit: UnitOfWork,
  card: Card | undefined,
): Promise<Cardholder | undefined> {
  if (!card) return undefined;
  const [account, rules] = await Promise.all([
    unit.read(accountRef(card.accountId)),
    ports.productRules.of(unit, card.product),
  ]);
  const product = productOf(ports.config, card);
  if (!account) throw new Error(`card ${card.id} has no account`);
  return { card, account, product, rules: mergeRules(rules, card.rules) };
}

/** A message that names an increment or a replacement means the transaction that it amended. */
async function findRoot(unit: UnitOfWork, link: string, id: string): Promise<Transaction> {
  const found = await findTransaction(unit, link, id);
  const follows = found.decision?.terms?.follows;
  const [amended] = follows?.attached ? follows.ids : [];
  return amended === undefined ? found : readTransaction(unit, link, amended);
}

/** An adjustment or a replacement that found no original stands in its place, so the next amends that one. */
async function findNamed(scope: KeyScope, key: string, { follows }: CardTransaction) {
  const { unit, link } = scope;
  const root = await findRoot(unit, link, await currentTransactionId(scope, key));
  const restates = follows?.relation === 'adjustment' || follows?.relation === 'replacement';
  return restates ? [root, ...(await readInItsPlace(unit, root))] : [root];
}

export interface LoadedContext<Request extends CardTransaction> {
  readonly context: DecisionContext<Request>;
  /** Adds the decision to the commit of the unit that the context was read in. */
  commit(decision: Decision): Promise<void>;
}

/** Reads all that a card message is decided from, in two round trips unless it names another through an alias. */
export async function loadContext<Request extends CardTransaction>(
  ports: LedgerPorts,
  { unit, attempt, vault }: Work,
  request: Request,
  arrival: Arrival,
  issuedCode?: string,
): Promise<LoadedContext<Request>> {
  const { link } = arrival;
  const scope = { ports, unit, vault, link };
  const cardId = vault.cardId(request.card.pan);
  const [{ own, aliases }, roots, holder, day, batch, lists] = await Promise.all([
    readOwn(scope, request, issuedCode),
    Promise.all((request.follows?.originals ?? []).map((key) => findNamed(scope, key, request))),
    readSpendingCard(unit, cardId).then((card) => readCardholder(ports, unit, card)),
    ports.calendar.dayFor(unit, link, attempt),
    batchShards(unit, link, request.batchOwner),
    readMatchLists(scope, request, cardId),
  ]);
  const { id } = own;
  const named = distinct(roots.flat()).filter((root) => root.id !== id);
  // An alias stays with a transaction that has it as its own key, or that this message follows.
  const free = aliases.filter(
    (alias) => !alias.decision && !named.some((root) => root.id === (alias.aliasOf ?? alias.id)),
  );
  const overtaken = own.decision
    ? own
    : free.flatMap(({ changes }) => changes).reduce(withChange, { ...own, aliasOf: undefined });
  const presented = await withEarlierPresentments(scope, request, { own: overtaken, named, lists });
  const { transaction } = presented;
  const rivalIds = holder ? rivalIdsOf(request, cardId, transaction, named) : [];
  const rivals = await Promise.all(rivalIds.map((rival) => readTransaction(unit, link, rival)));
  const shard = pickShard(day, arrival.id, attempt);
  const chosen =
    holder && (await withAccounts({ unit, vault, config: ports.config, table: ports.table }, holder, request, named));
  const accountRules = chosen && (await readAccountRules(ports, unit, chosen.account));
  const cardholder = chosen && { ...chosen, accountRules };
  const nowMs = accountRules?.nowMs ?? ports.now();
  const context: DecisionContext<Request> = {
    request,
    fingerprint: vault.digest('fingerprint', request.fingerprint),
    cardId,
    transaction,
    named,
    rivals,
    holder: cardholder,
    shards: [shard, ...batch],
    businessDay: day.day,
    approvalCode: approvalCodeOf(id, request),
    rrn: request.referencedAs && rrnOf(id),
    nowMs,
  };

  async function commit(decision: Decision): Promise<void> {
    const { outcome, rules, terms, trace, consultation } = decision.record;
    for (const alias of free) {
      // A decline takes no name from an earlier transaction, which a reversal may yet need.
      if (terms || alias.aliasOf === undefined)
        unit.put(transactionRef(alias.id), { ...blankTransaction(alias.id, link), aliasOf: id });
    }
    for (const change of transaction.changes.filter(({ kind }) => kind === 'reversal').slice(0, 50)) {
      const exception = await unit.read(exceptionRef(change.id));
      if (exception && (change.cardId ?? cardId) === cardId)
        unit.put(exceptionRef(change.id), { ...exception, settledAtMs: nowMs });
    }
    const { kind, posting, type, amount, acceptor, payee } = request;
    for (const each of batch) addBatchItem(unit, each, { transactionId: id, atMs: nowMs, amount });
    const stoodInFor = request.kind === 'advice' ? (request.stoodInFor ?? []) : [];
    const replaced = await findAll(unit, link, await currentTransactionIds(scope, stoodInFor));
    const lifecycle = await joinLifecycle(unit, context, decision.record, replaced);
    presented.commit(decision);
    if (holder && terms && request.refunds) await noteRefund(scope, request, cardId, lifecycle.id);
    // A card of version 0.1.0 gains the number that its chargebacks need.
    const card = decision.card?.id === cardId ? withKeptPan(vault, decision.card, request.card.pan) : decision.card;
    const booking = withRivals({ ...decision, card }, rivals);
    if (booking.last) await keepSecondCompletion(unit, booking.last, nowMs);
    await countOnAccount(unit, cardholder, id, decision);
    const granted = { ...amount, minor: outcome.approvedMinor ?? amount.minor };
    writeBooking(unit, booking, {
      shard,
      card: holder?.card,
      newcomer: { id, lifecycle, holder: context.holder },
      entry: {
        id,
        event: kind,
        atMs: nowMs,
        transactionId: id,
        follows: terms?.follows?.ids,
        attemptId: arrival.id,
        receivedAtMs: arrival.receivedAtMs,
        cardId,
        posting,
        type,
        result: outcome.result,
        amount: granted,
        billing: billedAmount(request, terms, context.holder?.account),
        approvalCode: outcome.approvalCode,
        networkReference: request.networkReference,
        trace,
        acceptor: storedAcceptor(acceptor),
        payee: payee && { ...payee, reference: payee.reference && maskReference(payee.reference, request.card.pan) },
        ...particularsOf(request),
        rules,
        consultation,
        inputs: inputsOfDecision(unit, cardholder, booking, { amount: granted, acceptor }),
      },
    });
  }

  return { context, commit };
}
