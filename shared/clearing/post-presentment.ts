import { type Card, productOf } from '../cards/card.ts';
import { cardRef } from '../cards/card-items.ts';
import type { Config } from '../config/config.ts';
import { accountRef } from '../ledger/accounts.ts';
import { matchListRef, withPresentment } from '../ledger/match-lists.ts';
import type { Account } from '../ledger/rules/account.ts';
import { movementsBetween, withSpendsOf } from '../ledger/rules/booking.ts';
import { lifecycleOf, placed } from '../ledger/rules/lifecycle.ts';
import { presentmentChange } from '../ledger/rules/presented.ts';
import { issuerFeesOf } from '../ledger/rules/pricing.ts';
import { replacementAmounts } from '../ledger/rules/replacement-amount.ts';
import { maxChanges, type Transaction, withChange } from '../ledger/rules/transaction.ts';
import type { Money } from '../model/money.ts';
import { findSale, type Lists, listsOf, type Match, saleDayMsOf } from './find-sale.ts';
import { noteRefund } from './note-refund.ts';
import { type Handled, journalRecord, type Posting } from './posting.ts';
import { billedIn, presentmentOf } from './presentment.ts';
import { negated } from './record.ts';
import { readAlike } from './references.ts';
import type { SuspenseCause } from './results.ts';
import { firstOpen, resolve, type SuspenseItem, suspend } from './suspense.ts';

interface Payer {
  readonly card: Card;
  readonly account: Account;
  readonly billed: Money;
  readonly lists: Lists;
  readonly match?: Match;
}

/** The card's status, rules and funds play no part: the network has paid the acquirer already. */
async function findPayer(posting: Posting, cardId: string, amount: Money): Promise<Payer | SuspenseCause> {
  const { unit, record } = posting;
  const lists = listsOf(posting, cardId, amount);
  const [card, match] = await Promise.all([unit.read(cardRef(cardId)), findSale(posting, lists, amount)]);
  if (!card) return 'unknown-card';
  const account = await unit.read(accountRef(match?.root.decision?.terms?.accountId ?? card.accountId));
  if (!account) throw new Error(`card ${card.id} has no account`);
  const billed = billedIn(record, account);
  return billed ? { card, account, billed, lists, match } : 'unsupported-currency';
}

function replace(sale: Transaction, presentment: Transaction): Transaction {
  const postedMinor = sale.decision?.posting === 'post' ? replacementAmounts(sale)?.transaction : undefined;
  return presentmentChange(presentment, postedMinor)
    .filter((change) => sale.changes.length < maxChanges || (change.kind === 'presentment' && change.final))
    .reduce(withChange, sale);
}

/** A message of this sale that is still on its way will look for it here. */
async function listPresentment(posting: Posting, { lists, match }: Payer): Promise<void> {
  const { unit, id } = posting;
  for (const { by, key } of lists) {
    if (match && by === 'network-reference' && key !== match.key) continue;
    unit.put(
      matchListRef(key),
      withPresentment(await unit.read(matchListRef(key)), { id, dayMs: saleDayMsOf(posting) }),
    );
  }
}

/** With the `reversal` that overtook it, it ends its sale and posts nothing. */
function book(config: Config, posting: Posting, payer: Payer, amount: Money, reversal?: SuspenseItem): Handled {
  const { id, record, nowMs } = posting;
  const { card, account, billed, match } = payer;
  const { type } = record;
  const [product, sale] = [productOf(config, card), match?.root.decision];
  // The authorization knew more of how the card was used than a record does, and fees may depend on that.
  const acceptor = { ...record.acceptor, ...match?.listed.acceptor };
  const traits = { type, currency: amount.currency, acceptor, pinVerified: sale?.checks?.pin === 'valid' };
  const before = match?.replaced ?? [];
  const saleIds = [...new Set([...(match ? [match.root] : []), ...before].map((each) => each.id))];
  const presentment = presentmentOf(posting, {
    ...{ cardId: card.id, accountId: account.id, type, billed, saleIds },
    external: sale ? sale.terms?.external : product.funding === 'external' || undefined,
    issuerFees: issuerFeesOf(billed.minor, traits, { product, account }),
  });
  const own = reversal ? withChange(presentment, { kind: 'reversal', id: reversal.id, atMs: nowMs }) : presentment;
  const transactions = [own, ...before.map((each) => replace(each, presentment))];
  const lifecycle = (match && lifecycleOf(placed(match.root, before))) ?? { id, atMs: nowMs, accountId: account.id };
  const outcome = reversal ? 'reversed' : (match?.outcome ?? 'force-posted');
  journalRecord(posting, outcome, {
    booking: {
      transactions,
      movements: movementsBetween(before, transactions),
      card: withSpendsOf(card, transactions),
    },
    card,
    newcomer: { id, lifecycle, holder: { card, account } },
    entry: { transactionId: id, follows: saleIds, posting: 'post', result: 'approved', billing: billed, acceptor },
    clearing: { suspense: reversal && negated(reversal.amount) },
  });
  return { outcome, matchedBy: match?.by, lifecycleId: lifecycle.id };
}

export async function postPresentment(
  config: Config,
  posting: Posting,
  cardId: string,
  amount: Money,
): Promise<Handled> {
  const { unit, id, record, nowMs } = posting;
  const [payer, alike] = await Promise.all([findPayer(posting, cardId, amount), readAlike(posting)]);
  const reversal = await firstOpen(unit, alike.reversals);
  if (reversal) {
    alike.write({ reversals: alike.reversals.filter((each) => each !== reversal.id) });
    await resolve(unit, reversal, { outcome: 'reversed', atMs: nowMs });
  } else alike.write({ presentments: [...alike.presentments, id] });

  if (typeof payer === 'string') {
    if (!reversal) return suspend(posting, payer);
    journalRecord(posting, 'reversed', { clearing: { suspense: negated(reversal.amount) } });
    return { outcome: 'reversed', matchedBy: 'reference' };
  }
  // The network has settled it twice, which is no reason for the cardholder to pay twice.
  const hasOwnSale = (payer.match?.replaced.length ?? 0) > 0;
  if (!reversal && record.reference && !record.hasMore && alike.presentments.length > 0 && !hasOwnSale) {
    return suspend(posting, 'duplicate-presentment');
  }
  await listPresentment(posting, payer);
  const handled = book(config, posting, payer, amount, reversal);
  await noteRefund(posting, cardId, amount, handled.lifecycleId ?? id);
  return handled;
}
