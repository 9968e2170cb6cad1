import type { Money } from '../../model/money.ts';
import type { Movement } from '../rules/account.ts';
import type { JournalEntry } from '../rules/journal-entry.ts';
import { chargebackSign, countedChargebacks, countedFees, talliesOf } from './counted.ts';
import { type Book, credit, debit, type Leg, reversedLegs } from './leg.ts';

// Legs are not stored. They follow from what an entry records, so they cost a commit nothing, and the entries of every
// release have them. Where one leg is the other side of a movement, `audit` holds it against a record of its own.

/** A cardholder's balance is the issuer's debt, so a credit raises it. */
const cardholderLegs = ({ accountId, currency, ledgerMinor, external }: Movement): Leg[] =>
  credit(external ? 'external-cardholder' : 'cardholder', { currency, minor: ledgerMinor }, accountId);

/** A movement's posted fees go to those who earn them, and the rest of it to `book`. */
export function movementLegs(movement: Movement, book: Book, name?: string): Leg[] {
  const { accountId, currency, ledgerMinor, fees = [] } = movement;
  const principal = fees.reduce((sum, { postedMinor }) => sum + postedMinor, ledgerMinor);
  const others = [
    ...debit(book, { currency, minor: principal }, name),
    ...fees.flatMap(({ kind, name: fee, postedMinor: minor }) =>
      kind === 'issuer' ? credit('fee-income', { currency, minor }, fee) : credit('network-fees', { currency, minor }),
    ),
  ];
  return [...cardholderLegs(movement), ...others.map((leg) => ({ ...leg, against: accountId }))];
}

const movedAgainst = ({ movements }: JournalEntry, book: Book, name?: string): Leg[] =>
  movements.flatMap((each) => movementLegs(each, book, name));

/** The issuer pays the network this much, for `book`. */
const paidFor = (book: Book, { link }: JournalEntry, money: Money | undefined): Leg[] => [
  ...debit(book, money),
  ...credit('network', money, link),
];

/** A surcharge that the cardholder paid cancels its part of this. */
const acquirersFees = (entry: JournalEntry): Leg[] =>
  countedFees(talliesOf(entry)).flatMap((fee) => paidFor('network-fees', entry, fee));

const cardMessage = (entry: JournalEntry): Leg[] => [
  ...movedAgainst(entry, 'network', entry.link),
  ...acquirersFees(entry),
];

const funded =
  (side: typeof debit) =>
  ({ movements, amount }: JournalEntry): Leg[] => [
    ...movements.flatMap(cardholderLegs),
    ...side('funding', amount).map((leg) => ({ ...leg, against: movements[0]?.accountId })),
  ];

/** No dispute accounts for it, so its money waits in suspense. */
const chargeback = (entry: JournalEntry): Leg[] => {
  const { amount, type = 'purchase', link } = entry;
  return [
    ...debit('suspense', amount && { ...amount, minor: amount.minor * chargebackSign(type) }),
    ...countedChargebacks(talliesOf(entry)).flatMap((each) => credit('network', each, link)),
    ...acquirersFees(entry),
  ];
};

const feeCollection = (entry: JournalEntry): Leg[] => [
  ...debit('network-fees', entry.amount),
  ...countedFees(talliesOf(entry)).flatMap((fee) => credit('network', fee, entry.link)),
];

function clearingRecord(entry: JournalEntry): Leg[] {
  const { outcome, settlement, suspense, interchange } = entry.clearing ?? {};
  return [
    ...movedAgainst(entry, 'network', entry.link),
    ...paidFor('suspense', entry, suspense),
    ...paidFor('network-fees', entry, outcome === 'fee' ? settlement : undefined),
    ...reversedLegs(paidFor('interchange', entry, interchange)),
  ];
}

/** An operator takes a record out of suspense. */
function outOfSuspense(entry: JournalEntry): Leg[] {
  const { outcome, suspense } = entry.clearing ?? {};
  if (outcome === 'written-off') return [...debit('suspense', suspense), ...credit('write-offs', suspense)];
  // An account in another currency pays another amount than suspense holds, and the network converts between them.
  return [...movedAgainst(entry, 'network', entry.link), ...paidFor('suspense', entry, suspense)];
}

function disputeStep(entry: JournalEntry): Leg[] {
  const { recovered, awarded, writtenOff } = entry.dispute ?? {};
  return [
    ...movedAgainst(entry, 'disputes'),
    ...reversedLegs(paidFor('disputes', entry, recovered)),
    ...[...debit('network-fees', awarded), ...credit('disputes', awarded)],
    ...[...debit('write-offs', writtenOff), ...credit('disputes', writtenOff)],
    ...acquirersFees(entry),
  ];
}

/** A new type of event does not compile until it has a line here. */
const legsByEvent: Record<JournalEntry['event'], (entry: JournalEntry) => Leg[]> = {
  opening: (entry) => movedAgainst(entry, 'funding'),
  credit: funded(debit),
  debit: funded(credit),
  // The funding legs of its two accounts cancel.
  transfer: (entry) => movedAgainst(entry, 'funding'),
  authorization: cardMessage,
  advice: cardMessage,
  reversal: cardMessage,
  void: cardMessage,
  expiry: cardMessage,
  release: cardMessage,
  'unused-decision': () => [],
  // A routed card's issuer owes us the fees that we owe its acquirer.
  upstream: (entry) => reversedLegs(acquirersFees(entry)),
  chargeback,
  'fee-collection': feeCollection,
  clearing: clearingRecord,
  suspense: outOfSuspense,
  dispute: disputeStep,
};

/** An entry's legs, before those of one account are netted. An entry that only holds or declines has none. */
export const legsOf = (entry: JournalEntry): Leg[] => legsByEvent[entry.event](entry);
