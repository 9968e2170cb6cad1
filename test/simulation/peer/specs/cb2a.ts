import { digits } from '../../../support/messages.ts';
import * as common from './fields.ts';

const { amount, localTime, monthToSecond } = common;

const message = (mti, { terminal }, trace, fields) => ({
  mti,
  fields: {
    7: monthToSecond(trace),
    11: trace.stan,
    ...localTime(trace),
    32: common.acquirerId,
    41: terminal.id,
    42: common.merchantId,
    ...fields,
  },
});

// A type of field 55 always has two bytes, and its length one.
const chipField = ({ tags }) =>
  Object.entries(tags)
    .map(([tag, value]) => digits(tag, 4) + digits((value.length / 2).toString(16).toUpperCase(), 2) + value)
    .join('');

function asBerTlv(hex = '') {
  if (hex === '') return '';
  const end = 6 + 2 * Number.parseInt(hex.slice(4, 6), 16);
  return hex.slice(hex.startsWith('00') ? 2 : 0, end) + asBerTlv(hex.slice(end));
}

/** CB2A, inside a CBCom session that is not played here. Clearing is another protocol, so every sale only holds. */
export const cb2a = () => ({
  mac: { settings: common.retailMac },
  can: [
    'hold',
    'cash',
    'takePins',
    'readChips',
    'nameCategories',
    'repeatRequests',
    'reuseStans',
    'reverseInPart',
    'route',
  ],
  terminals: { ids: common.terminalIds, arePerMerchant: true },
  codes: { ...common.codes1987, reversed: ['00', '25'], countLimit: '61' },
  pairedBy: (fields) => [fields[7], fields[11]],
  repeatOf: common.markedAsRepeat,
  chipIn: (fields) => asBerTlv(fields[55]),

  sale: (sale) =>
    message('0100', sale, sale.trace, {
      37: sale.trace.rrn,
      ...common.cardFields(sale),
      3: common.processingCode(sale),
      4: amount(sale.minor),
      18: sale.mcc,
      22: common.entryMode1987(sale),
      25: '00',
      49: sale.currency,
      55: sale.chip && chipField(sale.chip),
    }),

  reversal(sale, { trace, standsMinor, reason }) {
    const byApproval = reason === 'cancellation' && common.isEven(trace);
    return message('0400', sale, trace, {
      ...common.only(sale.message.fields, [2, 3, 4, 12, 13, 49]),
      ...(byApproval ? { 38: common.approvalOf(sale) } : { 90: common.originalData(sale.message) }),
      95: standsMinor && common.replacement(sale, standsMinor) + common.noFees,
    });
  },
});
