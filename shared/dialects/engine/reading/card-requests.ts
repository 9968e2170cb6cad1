import type { Acceptor } from '../../../model/acceptor.ts';
import type { CardTransaction, Reversal } from '../../../model/card-request.ts';
import { directions } from '../../../model/transaction-type.ts';
import { readAccountType } from '../access/account-types.ts';
import { currencyOf, readConverted, readMinor, readSigned, transactionCurrency } from '../access/amounts.ts';
import { readCountry } from '../access/country.ts';
import { readHoldMinutes } from '../access/hold-life.ts';
import { keysOf, neededKeys } from '../access/keys.ts';
import { hasActualFee } from '../access/rule.ts';
import type { View } from '../access/view.ts';
import type { MeaningOf } from '../profile/message-rule.ts';
import { pathsOf } from '../profile/reference.ts';
import { readCard, readPan } from './card.ts';
import { readFees, readLoweredFees, readSurcharges, readTransactionFee } from './fees.ts';
import { readParticulars } from './particulars.ts';
import { quotedOriginals } from './quoted-originals.ts';
import { supported } from './supported.ts';

export type Identification = Pick<CardTransaction, 'identity' | 'fingerprint' | 'trace'>;
type CardMeaning = MeaningOf<'authorization' | 'advice'>;

function readAcceptor(view: View): Acceptor {
  return {
    entryMode: view.choose(view.rule.entryModes) ?? 'unknown',
    channel: view.choose(view.rule.channels) ?? 'pos',
    mcc: view.place('mcc'),
    merchantId: view.place('merchantId'),
    terminalId: view.place('terminalId'),
    name: view.place('merchantName'),
    country: readCountry(view),
    acquirerId: view.place('acquirerId'),
  };
}

function readFollows(view: View, { follows }: CardMeaning): CardTransaction['follows'] {
  const relation = follows.find((each) => view.marked(each));
  return relation && { relation, originals: neededKeys(view, 'follows'), final: !view.marked('notFinal') };
}

function readCashback(view: View, amountMinor: bigint): bigint | undefined {
  const reference = view.rule.amounts.cashback?.value;
  const signed = readSigned(view, reference);
  // Acquirers disagree on whether cash is a credit or a debit, so the sign is dropped.
  const minor = signed !== undefined && signed < 0n ? -signed : signed;
  if (minor === undefined || minor <= amountMinor) return minor;
  // An advice may state the cash that was requested, even though its final amount is lower.
  if (view.rule.means.kind === 'advice') return amountMinor;
  throw view.formatError(reference, 'the cash is more than the amount');
}

function readPayee(view: View): CardTransaction['payee'] {
  const id = view.place('payee');
  return id ? { id, product: view.place('payeeProduct'), reference: view.place('payeeReference') } : undefined;
}

function hasNumericApproval({ book, rule }: View): boolean {
  const [path] = pathsOf(rule.places.approvalCode ?? []);
  return path !== undefined && book.locate(path).format.type === 'n';
}

export function readCardTransaction(view: View, means: CardMeaning, identification: Identification): CardTransaction {
  const { rule, book } = view;
  const card = readCard(view);
  const type = supported(view, rule.types, 'transaction type');
  const currency = transactionCurrency(view);
  const minor = readMinor(view, 'transaction') ?? 0n;
  const follows = readFollows(view, means);
  const verifies = means.zeroVerifies && type === 'purchase' && minor === 0n && !follows;
  const refunds = directions[type] === 'credit' ? quotedOriginals(view) : undefined;
  const transaction = {
    ...identification,
    aliases: keysOf(view, 'aliases'),
    approvedAs: rule.keys.approvedAs && keysOf(view, 'approvedAs'),
    referencedAs: rule.keys.referencedAs && keysOf(view, 'referencedAs'),
    ...(refunds && { refunds }),
    approvalInDigits: hasNumericApproval(view) || undefined,
    posting: means.posting,
    type: verifies ? 'verification' : type,
    card,
    amount: { minor, currency },
    cashbackMinor: type === 'cashback' ? readCashback(view, minor) : undefined,
    ...readSurcharges(view),
    billing: readConverted(view, 'billing'),
    settlement: readConverted(view, 'settlement'),
    fees: readFees(view),
    follows,
    networkReference: view.place('networkReference'),
    holdMinutes: means.posting === 'hold' ? readHoldMinutes(view) : undefined,
    fromAccount: view.place('fromAccount'),
    toAccount: view.place('toAccount'),
    fromAccountType: readAccountType(view, 'from'),
    toAccountType: readAccountType(view, 'to'),
    payee: readPayee(view),
    acceptor: readAcceptor(view),
    ...readParticulars(view),
    batchOwner: keysOf(view, 'batchOwner')[0],
  };
  if (means.kind === 'authorization') {
    const asked = [
      ...(view.marked('asksFundingSource') ? ['funding-source' as const] : []),
      ...(view.marked('asksBalances') ? ['balances' as const] : []),
    ];
    const requestedData = asked.length > 0 ? asked : undefined;
    return { kind: 'authorization', ...transaction, requestedData, acceptsPartial: view.marked('acceptsPartial') };
  }
  const code = view.place('responseCode');
  const reportsDecline = code !== undefined && !book.profile.approvingCodes.includes(code);
  // An adjustment amends its original, and so does not take its place.
  const replaced = follows?.relation === 'adjustment' ? [] : keysOf(view, 'standsInFor');
  const restatesFees = (follows?.relation === 'adjustment' && hasActualFee(rule)) || undefined;
  return {
    kind: 'advice',
    ...transaction,
    reportsDecline,
    restatesFees,
    standsInFor: replaced.length > 0 ? replaced : undefined,
    approvalCode: view.place('approvalCode'),
  };
}

function readPartial(view: View, meaning: MeaningOf<'reversal'>['partial']): Reversal['partial'] {
  if (view.rule.markers.partialReversal && !view.marked('partialReversal')) return undefined;
  const minor = readMinor(view, 'partial');
  if (minor === undefined || (minor === 0n && meaning === 'stands')) return undefined;
  return {
    meaning,
    minor,
    currency: currencyOf(view, 'partial') ?? currencyOf(view, 'transaction'),
    billingMinor: readMinor(view, 'partialBilling') || undefined,
    settlementMinor: readMinor(view, 'partialSettlement') || undefined,
    surcharges: readLoweredFees(view),
  };
}

export function readReversal(view: View, means: MeaningOf<'reversal'>, identification: Identification): Reversal {
  const originals = neededKeys(view, 'reverses');
  const partial = readPartial(view, means.partial);
  return {
    kind: 'reversal',
    ...identification,
    refusable: means.refusable,
    revocableAs: keysOf(view, 'revocableAs')[0],
    revokes: means.revokes,
    endsSale: view.marked('endsSale') || undefined,
    pan: readPan(view),
    originals,
    partial,
    fees: readFees(view),
    transactionFee: readTransactionFee(view, partial !== undefined),
  };
}
