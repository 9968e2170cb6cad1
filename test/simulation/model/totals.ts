import { feesAfter, netFeeMinor, sum } from './fees.ts';
import { checkFigures } from './figures.ts';
import {
  foreignCurrency,
  homeCurrency,
  settled,
  settledIn,
  standingFeeMinor,
  standsMinor,
  wholeMinor,
} from './money.ts';

const currencies = [homeCurrency, foreignCurrency];

/** Every order in which the host can have taken these: none overtakes one that was answered before it was sent. */
function ordersOf(steps) {
  if (steps.length <= 1) return [steps];
  return steps
    .filter((first) => !steps.some(({ record }) => record.decidedAt < first.record.sentAt))
    .flatMap((first) => ordersOf(steps.filter((step) => step !== first)).map((rest) => [first, ...rest]));
}

/** What each message adds to the totals in this order. Undefined if the request would then have been declined. */
function countsIn({ ofOriginal, ofReversal }, sale, order) {
  const counts = new Map();
  let [stands, isCounted] = [wholeMinor(sale), false];
  let isReversed = false;
  for (const [index, { record, standsMinor: most, fees, isUncounted }] of order.entries()) {
    if (record === sale.original) {
      if (isReversed && !sale.isAdvice) return undefined;
      isCounted = !isReversed;
      const left = feesAfter(sale, order.slice(0, index));
      if (isCounted) counts.set(record, ofOriginal(sale, settled(sale, stands), left));
    } else if (!isReversed && (most < stands || netFeeMinor({ fees }) !== 0)) {
      const after = Math.min(stands, most);
      if (isCounted && !isUncounted)
        counts.set(record, ofReversal(sale, settled(sale, stands), settled(sale, after), fees));
      [stands, isReversed] = [after, after === 0];
    }
  }
  return counts;
}

/** A cancellation that races a stand-in may count against the request, the advice or both, and on either's day. */
function looseEntry({ figures, ofOriginal, ofReversal }, sale) {
  const whole = settled(sale, wholeMinor(sale));
  const counts = [
    ofOriginal(sale, whole),
    ...sale.reversals.flatMap(() => [ofReversal(sale, whole, 0), ofReversal(sale, whole, whole)]),
  ];
  const most = figures.map((figure) => sum(counts.map((each) => each[figure] ?? 0)));
  return { original: sale.original, record: { sentAt: 0 }, least: figures.map(() => 0), most };
}

/** A stand-in advice reverses its request before it is posted, so a cutover can fall between the two. */
const straddlesCutover = ({ original, replacement }) =>
  replacement?.standsInFor && original.day !== undefined && original.day !== replacement.original.day;

/** For each message of a sale that may have counted, the least and the most that it adds to each figure. */
function entriesOf(counting, sale) {
  const { original } = sale;
  if (original.decision && !original.isApproved) return [];
  if (sale.isTangled || straddlesCutover(sale)) return [looseEntry(counting, sale)];
  const steps = [{ record: original }, ...sale.reversals];
  const possible = ordersOf(steps).flatMap((order) => countsIn(counting, sale, order) ?? []);
  return steps.map(({ record }) => {
    const values = counting.figures.map((figure) => possible.map((counts) => counts.get(record)?.[figure] ?? 0));
    return {
      original,
      record,
      least: values.map((each) => Math.min(...each)),
      most: values.map((each) => Math.max(...each)),
    };
  });
}

const entriesIn = (counting, sales, currency) =>
  sales.filter((sale) => settledIn(sale) === currency).flatMap((sale) => entriesOf(counting, sale));

/** An edge task holds a totals request back until the voids behind its own "issuer unavailable" are through. */
const isSurelyVoid = ({ answers, copies, tasks, lastAnsweredAt }, request) =>
  answers === copies && lastAnsweredAt < request.sentAt && tasks.every((task) => task === request.decidedBy);

function boundsFor({ figures }, entries, request, isFinal) {
  const [least, most] = [figures.map(() => 0), figures.map(() => 0)];
  for (const entry of entries) {
    const { original, record } = entry;
    if (record.sentAt > request.decidedAt || (record.day ?? request.day) !== request.day) continue;
    if (!original.isApproved && (isFinal || isSurelyVoid(original, request))) continue;
    const isCertain = original.isApproved && record.decidedAt < request.sentAt;
    for (let index = 0; index < figures.length; index += 1) {
      most[index] += entry.most[index];
      if (isCertain) least[index] += entry.least[index];
    }
  }
  return { least, most };
}

/** The peer's own figures with nothing in flight, for a host that only says whether it agrees. */
export function ownFigures(counting, sales, { day, currency }) {
  const now = { day, sentAt: Infinity, decidedAt: Infinity };
  const { least, most } = boundsFor(counting, entriesIn(counting, sales, currency), now, true);
  const figures = Object.fromEntries(counting.figures.map((figure, index) => [figure, least[index]]));
  return { figures, net: counting.netOf(figures), isExact: `${least}` === `${most}` };
}

const signOf = ({ isHold, type }) => (isHold ? 0 : ({ debit: -1, credit: 1 }[type] ?? 0));

const netIn = (sales, currency, feeOf) =>
  sum(
    sales
      .filter((sale) => settledIn(sale) === currency)
      .map((sale) => signOf(sale) * settled(sale, standsMinor(sale)) - feeOf(sale)),
  );

/** Promise 5. `closing` has a request for each day and currency, made with nothing in flight. Gives how many were exact. */
export function checkTotals(counting, sales, requests, closing, fail) {
  let exact = 0;
  for (const { name, stated, decision } of requests.filter((each) => each.stated?.isExact)) {
    exact += 1;
    if (!decision.isBalanced) fail('totals', `${name} was out of balance with ${JSON.stringify(stated.figures)}`);
  }
  const answered = requests.filter(({ decision }) => decision?.figures);
  for (const currency of answered.length > 0 ? currencies : []) {
    const entries = entriesIn(counting, sales, currency);
    let told = 0;
    for (const request of answered.filter((each) => each.currency === currency)) {
      const bounds = boundsFor(counting, entries, request, closing.includes(request));
      if (`${bounds.least}` === `${bounds.most}`) exact += 1;
      checkFigures(counting, request.name, request.decision, bounds, (text) => fail('totals', text));
      if (closing.includes(request)) told += request.decision.net;
    }
    const net = netIn(sales, currency, standingFeeMinor);
    if (told !== net) fail('totals', `the days' net amounts in ${currency} add up to ${told}, not ${net}`);
  }
  return exact;
}

/** What the operator sees, in every dialect: credits less debits by currency, over all days and without fees. */
export function checkPosted(sales, posted, fail) {
  for (const currency of currencies) {
    const [found, net] = [posted[currency] ?? 0, netIn(sales, currency, () => 0)];
    if (found !== net) fail('totals', `the host's own totals in ${currency} come to ${found}, not ${net}`);
  }
}
