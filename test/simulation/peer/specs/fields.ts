import { digits } from '../../../support/messages.ts';
import { minorIn } from '../../model/fees.ts';
import { billedShare, homeCurrency, settled } from '../../model/money.ts';

// What the specifications have in common. Nothing here or beside it may come from a dialect of the product.

export const [acquirerId, merchantId] = ['123456789', 'MERCHANT0000001'];
export const merchantName = 'CORNER SHOP            SPRINGFIELD  ILUS';

export const amount = (minor) => digits(minor, 12);
export const hexOf = (text) => Buffer.from(text, 'latin1').toString('hex').toUpperCase();
export const only = (fields, numbers) => Object.fromEntries(numbers.map((number) => [number, fields[number]]));

/** Each with three digits of length. */
export const tagged = (tags) =>
  Object.entries(tags)
    .flatMap(([tag, value]) => (value ? [`${tag}${digits(value.length, 3)}${value}`] : []))
    .join('');

export const monthToSecond = ({ stamp }) => stamp.slice(4);
export const yearToSecond = ({ stamp }) => stamp.slice(2);
export const localTime = ({ stamp }) => ({ 12: stamp.slice(8), 13: stamp.slice(4, 8) });

/** One in two, by a trace, for what a specification lets a peer say in either of two ways. */
export const isEven = ({ rrn }) => rrn % 2 === 0;

export const mtiOf = (edition, { isHold, isAdvice }) => `${edition}${isHold ? 1 : 2}${isAdvice ? 2 : 0}0`;
export const markedAsRepeat = (message) => ({ ...message, mti: `${message.mti.slice(0, 3)}${message.mti[3] | 1}` });
export const unchanged = (message) => message;
/** Where only advices and reversals have an MTI for a repeat. */
export const markedIfAdvice = (message) => (message.mti[2] === '2' ? markedAsRepeat(message) : message);

const types = { debit: '00', credit: '20', transfer: '40', inquiry: '31' };
export const processingCode = ({ isCash, type }) => `${isCash ? '01' : types[type]}0000`;

/** The earlier sale that this one completes, raises or gives a new amount. */
export const earlierOf = (sale) => sale.completes ?? sale.names ?? (sale.standsInFor ? undefined : sale.replaces);

/** The request that began it all, or the advice if no request did. */
export function firstOf(sale) {
  const earlier = sale.standsInFor ?? earlierOf(sale);
  return earlier ? firstOf(earlier) : sale;
}

/** Field 24 of 1993 and later. */
export function functionCode({ isHold, names, completes, replaces, standsInFor }) {
  if (!isHold) return completes ? '202' : '200';
  if (replaces && !standsInFor) return '102';
  return names ? '106' : '100';
}

/** The host's approval code, or that of whoever approved an advice. */
export const approvalOf = (sale) =>
  sale.isAdvice ? `S${sale.sentAs.rrn.slice(-5)}` : sale.original.decision?.approval;

/** Keyed or dipped. Entry modes differ, so DE 22 is left to each specification. */
export const cardFields = ({ card, pinBlock, chip }) => ({
  2: card.pan,
  14: '4912',
  52: pinBlock,
  ...(chip && { 23: '000', 35: chip.track, 55: chip.data }),
});
export const entryMode1987 = ({ chip }) => (chip ? '051' : '011');
export const pointOfService1993 = ({ chip }) => `810101${chip ? 5 : 6}00146`;

export const billing = ({ billedMinor }) => billedMinor && { 6: amount(billedMinor), 51: homeCurrency };
export const settlement = ({ billedMinor }) => billedMinor && { 5: amount(billedMinor), 50: homeCurrency };

/** What a partial reversal undoes of the billing amount, if there is one. */
export const undoneBilling = (sale, { stoodMinor, standsMinor }) =>
  sale.billedMinor && standsMinor > 0 ? billedShare(sale, stoodMinor) - billedShare(sale, standsMinor) : undefined;

/** DE 90 of 1987, where `when` is the ten digits of the original's time. */
export const originalData = ({ mti, fields }, when = fields[7]) =>
  `${mti}${fields[11]}${when}${digits(fields[32], 11)}${digits(fields[33] ?? '', 11)}`;

/** DE 95 of 1987, without its fees. */
export const replacement = (sale, minor) => amount(minor) + amount(sale.isConverted ? settled(sale, minor) : 0);
export const noFees = 'C00000000C00000000';

/** Of a totals reply that has each figure in a field of its own. */
export const figuresOf = (fields) => fields[97] && { figures: fields, net: 0 - minorIn(fields[97]) };

/** The peer's own figures, as DE 74 to 89 and 97. */
export function statedFigures({ figures, net }) {
  const width = (field) => (field < 82 ? 10 : field < 86 ? 12 : 16);
  const fields = Object.entries(figures).map(([field, figure]) => [field, digits(figure, width(field))]);
  return { ...Object.fromEntries(fields), 97: `${net < 0 ? 'D' : 'C'}${digits(Math.abs(net), 16)}` };
}

export const codes1987 = {
  approved: '00',
  advised: '00',
  reversed: '00',
  noted: '00',
  unavailable: ['91', '96'],
  noFunds: '51',
  alreadyReversed: '05',
  replayed: '05',
  wrongPin: '55',
  pinLocked: '75',
  countLimit: '65',
  badMac: '63',
  blockedCard: '62',
};

export const retailMac = { algorithm: 'iso9797-3' };
export const singleLengthKey = '3B9E5D7A1C2F4086';
export const isNetworkMessage = ({ mti }) => mti[1] === '8';
export const terminalIds = Array.from({ length: 12 }, (_, index) => digits(20_390_001 + index, 8));
