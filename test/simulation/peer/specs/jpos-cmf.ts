import { digits } from '../../../support/messages.ts';
import { counting1993 } from '../../model/figures.ts';
import { homeCurrency } from '../../model/money.ts';
import * as common from './fields.ts';

const { acquirerId, hexOf, monthToSecond } = common;

const message = (mti, trace, fields) => ({
  mti,
  fields: { 7: monthToSecond(trace), 11: trace.stan, 12: trace.stamp, 32: acquirerId, ...fields },
});
const money = (currency, minor) => `${currency}2${digits(minor, 12)}`;
const originalData = ({ mti, fields }) => `${mti}${fields[11]}${fields[7]}${fields[32]}`;

/** Field 21, which the messages of one hold share, even an advice that stands in for its request. */
function lifeCycleOf(sale) {
  const hold = common.earlierOf(sale) ?? sale;
  const sequence = sale === hold ? 0 : hold.incrementals.length + Number(!sale.isHold);
  return hold.isHold && `${hexOf(`1${digits(hold.trace.rrn, 15)}`)}${digits(sequence, 4)}00000000`;
}

/** Fields 74, 75 and 97, under the numbers that the same figures have in 1993. */
function figuresIn({ 74: pairs, 75: counts, 97: net }) {
  const pair = (index, amount, count) => ({
    [amount]: pairs.substr(index * 26 + 4, 12),
    [count]: pairs.substr(index * 26 + 16, 10),
  });
  const count = (index) => counts.substr(index * 10, 10);
  const figures = { ...pair(0, 86, 74), ...pair(2, 87, 75), ...pair(3, 88, 76), ...pair(5, 89, 77) };
  return {
    figures: { ...figures, 81: count(0), 90: count(1), 80: count(3), 78: count(7), 79: count(8) },
    net: net[0] === 'C' ? Number(net.slice(6)) : 0 - net.slice(6),
  };
}

/** The jPOS Common Message Format. An amount carries its currency, and a sale may be voided as well as reversed. */
export const jposCmf = () => ({
  mac: { settings: { ...common.retailMac, lengthBytes: 4 } },
  can: [
    ...['post', 'cash', 'refund', 'transfer', 'bill', 'takePins', 'readChips', 'nameCategories'],
    ...['hold', 'raise', 'completeByAdvice', 'completeByRequest', 'advise', 'adviseHolds', 'standIn', 'replaceHolds'],
    ...['repeatRequests', 'overtake', 'reverseInPart', 'askTotals', 'cutOver', 'changeKeys', 'route'],
  ],
  standIn: { needsReversal: true },
  codes: {
    approved: '0000',
    advised: '0000',
    reversed: ['0000', '9114'],
    noted: '0000',
    unavailable: ['9109', '9112'],
    noFunds: '1016',
    alreadyReversed: '1824',
    replayed: '1000',
    wrongPin: '1017',
    pinLocked: '1006',
    countLimit: '1023',
    badMac: '9116',
  },
  counting: counting1993,
  tellsDays: true,
  pairedBy: (fields) => [fields[11], fields[12]],
  repeatOf: common.markedAsRepeat,
  read: ({ fields }) => ({ day: fields[28], ...(fields[74] && figuresIn(fields)) }),

  sale: (sale) =>
    message(common.mtiOf(2, sale), sale.sentAs, {
      ...common.cardFields(sale),
      3: common.processingCode(sale),
      4: money(sale.currency, sale.minor),
      6: sale.billedMinor && money(homeCurrency, sale.billedMinor),
      21: lifeCycleOf(sale),
      22: (sale.chip ? '04' : '20').padEnd(32, '0'),
      24: common.functionCode(sale),
      26: sale.mcc,
      37: sale.trace.rrn,
      38: sale.isAdvice && common.approvalOf(sale.completes ?? sale),
      41: sale.terminal.id,
      42: common.merchantId,
      103: sale.to?.id,
    }),

  reversal(sale, { trace, standsMinor, stoodMinor, reason }) {
    const { mti, fields } = sale.message;
    const quoted = { ...common.only(fields, [2, 3, 4, 37, 41, 42]), 56: originalData(sale.message) };
    if (standsMinor) {
      const billed = common.undoneBilling(sale, { stoodMinor, standsMinor });
      return message('2420', trace, {
        ...quoted,
        4: money(sale.currency, stoodMinor - standsMinor),
        6: billed && money(homeCurrency, billed),
        24: '402',
        25: '4004',
      });
    }
    const isVoid = reason === 'cancellation' && mti === '2200' && /^[02]0/.test(fields[3]) && sale.original.isApproved;
    if (isVoid && common.isEven(trace))
      return message('2200', trace, { ...quoted, 3: `${fields[3][0]}20000`, 24: '200' });
    return message('2420', trace, { ...quoted, 24: '400', 25: reason === 'time-out' ? '4021' : '4000' });
  },

  totals: (trace, { day, currency }) =>
    message('2500', trace, { 3: '920000', 28: day, 97: `C0${currency}2`.padEnd(22, '0') }),
  cutover: (trace) => message('2804', trace, { 24: '821' }),
  keyChange: (trace, key) => message('2804', trace, { 24: '803', 96: key.cryptogram + key.checkValue }),
});
