import type { Money } from '../../model/money.ts';
import { currenciesOf, type Measure, sumTallies, type Tallies, tallyName } from '../../model/tally.ts';
import {
  directions,
  postingSchema,
  type TransactionType,
  transactionTypeSchema,
} from '../../model/transaction-type.ts';
import type { JournalEntry } from '../rules/journal-entry.ts';

// What reconciliation totals mean in money. Amounts are in the currency of settlement, and above zero if the issuer pays.

/** What an entry added to its link's totals. */
export const talliesOf = ({ totalsEntries }: JournalEntry): Tallies =>
  sumTallies(totalsEntries.map(({ tallies }) => tallies));

export function sumOf(
  tallies: Tallies,
  currency: string,
  measure: Measure,
  weight: (type: TransactionType, isPosted: boolean) => bigint,
): bigint {
  let sum = 0n;
  for (const posting of postingSchema.options) {
    for (const type of transactionTypeSchema.options) {
      const value = tallies[tallyName({ currency, posting, type }, measure)];
      if (value) sum += value * weight(type, posting === 'post');
    }
  }
  return sum;
}

const inEachCurrency = (tallies: Tallies, minorIn: (currency: string) => bigint): Money[] =>
  currenciesOf(tallies).map((currency) => ({ currency, minor: minorIn(currency) }));

/** The acquirers' fees, whoever bears them. */
export function countedFees(tallies: Tallies): Money[] {
  if (!Object.keys(tallies).some((name) => name.includes('Fee'))) return [];
  return inEachCurrency(tallies, (currency) => {
    const all = (measure: Measure) => sumOf(tallies, currency, measure, () => 1n);
    const owed = all('transactionFeeDebits') + all('processingFeeDebits');
    return owed - all('transactionFeeCredits') - all('processingFeeCredits');
  });
}

/** A chargeback takes back what was paid. */
export const chargebackSign = (type: TransactionType): bigint => (directions[type] === 'credit' ? 1n : -1n);

export const countedChargebacks = (tallies: Tallies): Money[] =>
  inEachCurrency(tallies, (currency) => sumOf(tallies, currency, 'chargedBack', chargebackSign));
