import { writeChipData } from '../../../emv/chip-data.ts';
import type { Acceptor } from '../../../model/acceptor.ts';
import type { Fees } from '../../../model/message.ts';
import { type Money, prorate } from '../../../model/money.ts';
import { putAccountType } from '../access/account-types.ts';
import { putAmount, putSigned, readMinor } from '../access/amounts.ts';
import { chipText } from '../access/chip.ts';
import { putCountry } from '../access/country.ts';
import { Draft, roomAt } from '../access/draft.ts';
import { putHoldMinutes } from '../access/hold-life.ts';
import { putKey } from '../access/keys.ts';
import { feePlaces, hasActualFee } from '../access/rule.ts';
import type { View } from '../access/view.ts';
import type { Outgoing } from '../link-dialect.ts';
import type { AmountName, MarkerName, PlaceName } from '../profile/mapping.ts';
import { codeOf } from '../profile/response-codes.ts';
import { withTrackDisowned } from './unreliable-track.ts';

export type RequestOf<Kind> = Extract<Outgoing['request'], { kind: Kind }>;

export const cannotCarry = ({ book }: View, what: string) => new Error(`${book.name} cannot carry ${what}`);

/** Writes a value that changes the meaning of a request, and so must not be dropped silently. */
function carry(draft: Draft, name: PlaceName, text: string | undefined): void {
  if (text !== undefined && !draft.put(draft.rule.places[name], text)) throw cannotCarry(draft, `this ${name}`);
}

function carryAmount(draft: Draft, name: AmountName, money: Partial<Money>, nowMs: number, source: View = draft): void {
  if (!putAmount(draft, name, money, source, nowMs)) throw cannotCarry(draft, `this ${name} amount`);
}

function mark(draft: Draft, name: MarkerName): void {
  draft.satisfy(draft.rule.markers[name] ?? []);
}

/** In a partial reversal, a fee that follows a credited fee of the same kind is its replacement amount. */
function putFees(draft: Draft, fees: Fees, settles: boolean, isPartial = false): void {
  const free = feePlaces(draft.rule);
  const replacements = new Set<unknown>();
  for (const { kind, minor } of fees) {
    const replacing = minor > 0n ? free.findIndex((each) => each?.kind === kind && replacements.has(each.value)) : -1;
    const index = replacing < 0 ? free.findIndex((each) => each?.kind === kind) : replacing;
    const [place] = index < 0 ? [] : free.splice(index, 1);
    if (isPartial && minor < 0n && place?.replacement) replacements.add(place.replacement);
    const reference = settles ? place?.settlement : place?.value;
    if (!putSigned(draft, reference, place?.owed === 'D' ? -minor : minor)) throw cannotCarry(draft, 'this fee');
  }
}

/** An adjustment either restates the sale's fees or adds further fees. The two must not be confused. */
function checkAdjustmentFees(draft: Draft, request: RequestOf<'authorization' | 'advice'>): void {
  if (request.follows?.relation !== 'adjustment' || request.fees.length === 0) return;
  const restates = request.kind === 'advice' && request.restatesFees === true;
  if (restates === hasActualFee(draft.rule)) return;
  throw cannotCarry(draft, `${restates ? 'the whole' : 'a further'} fee in an adjustment`);
}

function putAcceptor(draft: Draft, acceptor: Acceptor): void {
  const { places, channels, entryModes } = draft.rule;
  draft.putChoice(channels, acceptor.channel);
  draft.putChoice(entryModes, acceptor.entryMode);
  for (const name of ['mcc', 'merchantId', 'terminalId', 'acquirerId'] as const) {
    draft.put(places[name], acceptor[name]);
  }
  const nameAt = draft.target(places.merchantName);
  if (nameAt) draft.put(places.merchantName, acceptor.name?.slice(0, roomAt(nameAt).size));
  putCountry(draft, acceptor.country);
}

function putCredentials(draft: Draft, { credentials = {} }: Outgoing): void {
  const { places } = draft.rule;
  for (const name of ['pinBlock', 'newPinBlock', 'ksn', 'track2', 'cvv2', 'fundsTransfer'] as const) {
    carry(draft, name, credentials[name]);
  }
  const chip = credentials.chip && writeChipData(credentials.chip).toString('hex').toUpperCase();
  carry(draft, 'chip', chip && chipText(draft, chip, 'request'));
  draft.put(places.track1, credentials.track1);
  draft.put(places.postalCode, credentials.address?.postalCode);
  draft.put(places.street, credentials.address?.street);
}

function putType(draft: Draft, { type }: RequestOf<'authorization' | 'advice' | 'chargeback'>): void {
  const { types, means } = draft.rule;
  const asPurchase = type === 'verification' && 'zeroVerifies' in means && means.zeroVerifies;
  if (!draft.putChoice(types, asPurchase ? 'purchase' : type)) throw cannotCarry(draft, `a ${type} in this message`);
}

export function putCardTransaction(
  draft: Draft,
  request: RequestOf<'authorization' | 'advice'>,
  outgoing: Outgoing,
): void {
  const { places } = draft.rule;
  const { card, amount, billing, settlement, cashbackMinor, follows } = request;
  const { nowMs } = outgoing;
  putType(draft, request);
  for (const name of ['pan', 'expiry', 'sequence'] as const) draft.put(places[name], card[name]);
  carryAmount(draft, 'transaction', amount, nowMs);
  if (billing) carryAmount(draft, 'billing', billing, nowMs);
  if (settlement) carryAmount(draft, 'settlement', settlement, nowMs);
  putAmount(draft, 'cashback', { ...amount, minor: cashbackMinor }, draft, nowMs);
  checkAdjustmentFees(draft, request);
  putFees(draft, request.fees, settlement !== undefined);
  putHoldMinutes(draft, request.holdMinutes);
  carry(draft, 'fromAccount', request.fromAccount);
  carry(draft, 'toAccount', request.toAccount);
  putAccountType(draft, 'from', request.fromAccountType);
  putAccountType(draft, 'to', request.toAccountType);
  carry(draft, 'payee', request.payee?.id);
  carry(draft, 'payeeProduct', request.payee?.product);
  carry(draft, 'payeeReference', request.payee?.reference);
  putKey(draft, 'batchOwner', request.batchOwner);
  putAcceptor(draft, request.acceptor);
  if (follows) mark(draft, follows.relation);
  if (follows && !follows.final) mark(draft, 'notFinal');
  if (request.kind === 'authorization') {
    if (request.acceptsPartial) mark(draft, 'acceptsPartial');
    if (request.requestedData?.includes('funding-source')) {
      if (!draft.rule.markers.asksFundingSource) throw cannotCarry(draft, 'an inquiry for the funding source');
      mark(draft, 'asksFundingSource');
    }
    putCredentials(draft, request.unreliableTrack ? withTrackDisowned(draft, request, outgoing) : outgoing);
    return;
  }
  const result = request.reportsDecline ? 'refused-by-rule' : 'approved';
  // An advice reports the code that a request would have got. Its rule's own codes are for acknowledging it.
  draft.put(places.responseCode, codeOf(draft.book.profile.codes, result));
  draft.put(places.approvalCode, request.approvalCode);
}

export function putReversal(draft: Draft, request: RequestOf<'reversal'>, original: View, outgoing: Outgoing): void {
  const { nowMs, stood } = outgoing;
  const { means, places } = draft.rule;
  const { partial } = request;
  draft.put(places.pan, request.pan ?? original.text('pan'));
  const settles = readMinor(original, 'settlement') !== undefined;
  putFees(draft, request.fees, settles, partial !== undefined);
  if (!partial) return;
  const sameMeaning = means.kind === 'reversal' && means.partial === partial.meaning;
  const restated = (minor: bigint | undefined, of: keyof NonNullable<typeof stood>) =>
    sameMeaning || minor === undefined ? minor : (stood?.[of] ?? readMinor(original, of) ?? 0n) - minor;
  mark(draft, 'partialReversal');
  carryAmount(draft, 'partial', { ...partial, minor: restated(partial.minor, 'transaction') }, nowMs, original);
  const putConverted = (name: AmountName, of: 'billing' | 'settlement', stated: bigint | undefined) => {
    // A place that quotes the original's whole amount would overstate the partial amount.
    const quoted = readMinor(draft, name);
    const share = quoted ? prorate(quoted, partial.minor, readMinor(original, 'transaction') ?? 0n) : undefined;
    putAmount(draft, name, { minor: restated(stated ?? share, of) }, original, nowMs);
  };
  putConverted('partialBilling', 'billing', partial.billingMinor);
  putConverted('partialSettlement', 'settlement', partial.settlementMinor);
}

type Sale = NonNullable<RequestOf<'chargeback'>['sale']>;

export function putClaim(draft: Draft, request: RequestOf<'chargeback' | 'fee-collection'>, nowMs: number): void {
  carry(draft, 'reason', request.reason);
  if (request.kind === 'fee-collection') {
    carry(draft, 'totalsCurrency', request.currency);
    putFees(draft, request.fees, false);
    return;
  }
  carry(draft, 'pan', request.pan);
  putType(draft, request);
  carryAmount(draft, 'transaction', request.amount, nowMs);
  if (request.sale) quoteSale(draft, request.sale, nowMs);
}

/** Names the sale as a reversal would, from what the host keeps of its message. */
function quoteSale(draft: Draft, { trace, approvalCode, acceptor }: Sale, nowMs: number): void {
  const { book, rule } = draft;
  draft.put(rule.places.rrn, trace.rrn);
  draft.put(rule.places.approvalCode, approvalCode);
  const kept = { ...trace, ...acceptor };
  for (const name of ['merchantId', 'terminalId', 'acquirerId'] as const) draft.put(rule.places[name], kept[name]);
  const sent = book.rules.find(({ mti, repeat }) => [mti, repeat].includes(trace.mti));
  if (!sent) return;
  const original = new Draft(book, sent, { mti: sent.mti, fields: {} });
  for (const name of ['stan', 'transmittedAt', 'rrn', 'acquirerId'] as const)
    original.put(sent.places[name], kept[name]);
  draft.fill(rule.quotes, original, nowMs);
}
