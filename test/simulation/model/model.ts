import { batchOf, checkBatches } from './batches.ts';
import { checkChips } from './chips.ts';
import { checkDecisions, declinedBy, subjectOfSale } from './decisions.ts';
import { checkIssuer, checkUpstreamTotals } from './issuer.ts';
import { expectedBalances, findOverspend, foreignCurrency, homeCurrency, standsMinor } from './money.ts';
import { orderAsSale } from './orders.ts';
import { Record } from './record.ts';
import { checkPosted, checkTotals, ownFigures } from './totals.ts';

/** On a card of the limited product. */
export const maxApprovals = 3;
export const pinTries = 3;

/** Days end in MMDD, and are less than half a year apart. */
const isLater = (day, other) => day !== other && (day.slice(-4) - other.slice(-4) + 1_200) % 1_200 < 600;

const isCancelled = ({ reversals }) => reversals.some((reversal) => reversal.standsMinor === 0);

function checkAnswer(sale, { means, fail, declined }) {
  const { original, card, type, isAdvice, mustDecline, mayDecline = [] } = sale;
  const wasUndone = sale.reversals.some((each) => each.standsMinor === 0 && each.record.sentAt < original.decidedAt);
  const refusals = [
    ...mayDecline,
    ...(card.account.isRouted || (type === 'debit' && !card.account.isRich) ? ['noFunds'] : []),
    ...(declined.has(subjectOfSale(sale)) ? ['noFunds'] : []),
    ...(wasUndone ? ['alreadyReversed'] : []),
  ];
  if (original.followsMove && means(original.code, 'outOfStep')) return;
  const mayBeRefused = !isAdvice && (!original.decision || refusals.some((word) => means(original.code, word)));
  if (original.isApproved ? mustDecline : !mayBeRefused)
    fail('answers', `${original.name} was answered ${original.code}`);
}

/**
 * The books as the peer keeps them, from what it sent and was told. It imports nothing of the product. With
 * `allowsAmbiguity`, the peer also sends what leaves the totals open to the order of arrival. `chargeFees` is the
 * link's setting. `codes` and `counting` are those of the peer's specification.
 */
export function createModel({ allowsAmbiguity, chargeFees = false }, { codes, counting }) {
  const [sales, totalsRequests, cutovers, closes, dips, mustSucceed] = [[], [], [], [], [], []];
  const orders = [];
  const days = new Set();
  const heard = [];
  let moment = 0;
  let latestDay;
  const means = (code, word) => codes[word] === code || (Array.isArray(codes[word]) && codes[word].includes(code));
  const book = {
    means,
    moment: () => ++moment,
    fail: (kind, text) => heard.push({ kind, text }),
    noteDay(day) {
      if (day === undefined) return;
      days.add(day);
      if (latestDay === undefined || isLater(day, latestDay)) latestDay = day;
    },
  };

  function add(list, options) {
    list.push(new Record(book, options));
    return list.at(-1);
  }

  const usesOf = (limit) =>
    sales.filter((sale) => sale.limit === limit && means(sale.original.code, limit.answer)).length;
  const limitedCards = () => [...new Set(sales.map(({ card }) => card))].filter(({ product }) => product === 'limited');
  const standingApprovals = (card) => sales.filter((sale) => sale.card === card && standsMinor(sale) > 0).length;
  const usedAccounts = () =>
    [...new Set([...sales, ...orders].flatMap(({ card, to }) => [card.account, to ?? card.account]))].filter(
      ({ isRouted }) => !isRouted,
    );

  function checkLimits(fail) {
    for (const limit of new Set(sales.flatMap((sale) => sale.limit ?? []))) {
      if (usesOf(limit) > limit.most) fail('limits', `${limit.name}: ${limit.answer} ${usesOf(limit)} times`);
    }
    for (const card of limitedCards()) {
      if (standingApprovals(card) > maxApprovals) fail('limits', `too many approvals stand on ${card.account.id}`);
    }
  }

  function checkCutovers(fail) {
    for (const { record, ended } of cutovers) {
      const stale = sales.find(
        ({ original }) => ended && original.day && original.sentAt > record.decidedAt && !isLater(original.day, ended),
      );
      if (stale) fail('totals', `${stale.original.name} counts in a day that ${record.name} had ended`);
    }
  }

  function checkBalances({ balances, holdsHaveLapsed }, fail) {
    const moves = [...sales, ...orders];
    for (const { account, ...told } of balances) {
      const [found, expected] = [told, expectedBalances(account, moves, holdsHaveLapsed)].map((each) =>
        JSON.stringify(each),
      );
      if (found !== expected) fail('balances', `${account.id} has ${found}, not ${expected}`);
      const overspend = account.isRich ? undefined : findOverspend(account, moves);
      if (overspend) fail('overspend', `${overspend.original.name} overspent ${account.id}`);
    }
  }

  return {
    allowsAmbiguity,
    sales,
    dips,
    fail: book.fail,
    means,
    days: () => [...days],
    limitedCards,
    standingApprovals,
    usedAccounts,
    salesInDoubt: () => sales.filter((sale) => !sale.original.decision && (sale.isFinal || isCancelled(sale))),
    pinTryLimit: () => ({ name: 'wrong PINs', answer: 'wrongPin', most: pinTries }),
    isUsedUp: (limit) => usesOf(limit) >= limit.most,
    ownFigures: (sheet) => ownFigures(counting, sales, sheet),

    addSale(terms) {
      const currency = terms.billedMinor ? foreignCurrency : homeCurrency;
      const original = new Record(book, { mayFail: !terms.isAdvice, success: terms.isAdvice ? 'advised' : 'approved' });
      const sale = { ...terms, currency, isCharged: chargeFees, original, reversals: [], incrementals: [] };
      terms.raises?.incrementals.push(sale);
      if (terms.completes) terms.completes.completion = sale;
      if (terms.replaces) {
        // A new amount for a hold is no reversal in the totals.
        terms.replaces.reversals.push({
          record: original,
          standsMinor: 0,
          isUncounted: terms.isHold && !terms.standsInFor,
        });
        terms.replaces.replacement = sale;
      }
      sales.push(sale);
      return sale;
    },
    addOrder(terms) {
      orders.push(orderAsSale(terms, book.moment));
      return orders.at(-1);
    },
    /** One message may undo several sales. `terms` are its `standsMinor` and its `fees`. */
    addReversal(undone, terms) {
      // A reversal that has overtaken its original may be told so, and its repeat that it was applied.
      const record = add(mustSucceed, { success: 'reversed', alike: ['day'] });
      for (const sale of undone) sale.reversals.push({ record, ...terms });
      return record;
    },
    /** For a message that no money depends on, or whose sender takes silence for an answer. */
    addUnchecked: () => new Record(book, { success: 'reversed', mayFail: true, alike: [] }),
    addCutover() {
      cutovers.push({ record: add(mustSucceed, { success: 'noted' }), ended: latestDay });
      return mustSucceed.at(-1);
    },
    addExpected: (success) => add(mustSucceed, { success, alike: ['code'] }),
    addKeyChange: () => add(mustSucceed, { success: 'noted', mayFail: true, alike: ['code'] }),
    addTotalsRequest: (terms) => Object.assign(add(totalsRequests, { alike: [] }), terms),
    addBatchClose(items) {
      closes.push({ record: new Record(book, { success: 'closed', alike: ['code', 'net'] }), batch: batchOf(items) });
      return closes.at(-1);
    },

    /** Compares all that was heard, and the closing `stock`, with the promises. */
    judge(stock) {
      const violations = [...heard];
      const fail = (kind, text) => violations.push({ kind, text });
      const declined = declinedBy(stock.decisions?.heard ?? []);
      for (const sale of sales) checkAnswer(sale, { means, fail, declined });
      if (stock.decisions) checkDecisions(sales, stock.decisions, fail);
      for (const each of mustSucceed) if (!each.isApproved) fail('answers', `${each.name} was answered ${each.code}`);
      checkLimits(fail);
      checkCutovers(fail);
      checkBalances(stock, fail);
      checkBatches(closes, stock.batchDifferences ?? [], fail);
      checkChips(dips, stock.scripts, { means, fail });
      if (stock.posted) checkPosted(sales, stock.posted, fail);
      checkIssuer(sales, stock.issuerBooks ?? [], fail);
      checkUpstreamTotals(sales, stock.issuerBooks ?? [], stock.issuerTotals ?? {}, fail);
      return { violations, exactTotals: checkTotals(counting, sales, totalsRequests, stock.totals, fail) };
    },
  };
}
