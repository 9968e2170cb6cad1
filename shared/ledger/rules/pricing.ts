import type { Product } from '../../config/product.ts';
import type { AccountType } from '../../model/account-type.ts';
import type { CardTransaction } from '../../model/card-request.ts';
import { type Money, prorate } from '../../model/money.ts';
import type { Result } from '../../model/result.ts';
import { directions } from '../../model/transaction-type.ts';
import { dayMs } from '../../platform/dates.ts';
import { inMccList, inSpendingScope, limitMinor, type Traits } from '../../risk/match.ts';
import type { Account } from './account.ts';
import { billedSurcharge } from './surcharges.ts';
import type { Amounts, Terms } from './transaction.ts';

export interface Parties {
  readonly product: Product;
  readonly account: Account;
  /** Absent where the card has one account. */
  readonly accountType?: AccountType;
  /** The message asks for an account that is not here, so `account` must not move. */
  readonly lacksAccount?: boolean;
  /** Only for a type that transfers. */
  readonly toAccount?: Account;
  /** The card by which that account was reached is funded externally. */
  readonly external?: true;
  readonly toExternal?: true;
}

/** The amount in each currency, or why it cannot be posted. The ledger never converts, and never posts at par. */
export function amountsOf(request: CardTransaction, parties: Parties): Amounts | Result {
  const { account, toAccount } = parties;
  const { amount, billing, settlement, type } = request;
  if (parties.lacksAccount) return 'unknown-account';
  if (directions[type] === 'none') return { transaction: 0n, billed: 0n, settled: 0n };
  if (directions[type] === 'transfer') {
    const fromOwnAccount =
      request.fromAccount === undefined || [account.id, request.card.pan].includes(request.fromAccount);
    if (!toAccount || toAccount.id === account.id || !fromOwnAccount) return 'unknown-account';
    if (toAccount.currency !== account.currency) return 'unsupported-currency';
  }
  // A network may leave out a billing amount that equals the settlement amount.
  const billed = [amount, billing ?? settlement].find((each) => each?.currency === account.currency)?.minor;
  if (billed === undefined || (billed === 0n && amount.minor > 0n)) return 'unsupported-currency';
  if (request.misconverted && amount.currency !== account.currency) return 'wrong-amount';
  return { transaction: amount.minor, billed, settled: (settlement ?? amount).minor };
}

/** The product's fees that apply, in the account's currency. Those that share a name are added up. */
export function issuerFeesOf(
  billedMinor: bigint,
  traits: Traits,
  { product, account }: Pick<Parties, 'product' | 'account'>,
): Terms['issuerFees'] {
  const fees = new Map<string, bigint>();
  for (const [index, fee] of product.fees.entries()) {
    if (!inSpendingScope(fee, traits)) continue;
    const { name = `fee-${index + 1}`, amount = '0', basisPoints = 0 } = fee;
    const minor = (limitMinor(amount, account.currency) ?? 0n) + prorate(billedMinor, BigInt(basisPoints), 10_000n);
    if (minor !== 0n) fees.set(name, (fees.get(name) ?? 0n) + minor);
  }
  return fees.size > 0 ? Object.fromEntries(fees) : undefined;
}

/** The acquirer's surcharge and the issuer's fees, in the account's currency. */
export function feeOf(
  request: CardTransaction,
  amounts: Amounts,
  traits: Traits,
  parties: Parties,
): Pick<Terms, 'feeMinor' | 'issuerFees'> {
  const currencies = currenciesOf(request, parties.account);
  const surcharge = billedSurcharge(request.surchargeMinor ?? 0n, { amounts, currencies });
  const issuerFees = issuerFeesOf(amounts.billed, traits, parties);
  return { feeMinor: Object.values(issuerFees ?? {}).reduce((sum, minor) => sum + minor, surcharge), issuerFees };
}

/** The life that the acquirer asked for, or else the product's. */
export function holdExpiryMs({ holds }: Product, request: CardTransaction, nowMs: number): number {
  if (request.holdMinutes !== undefined) return nowMs + request.holdMinutes * 60_000;
  const { mcc } = request.acceptor;
  const { days } = holds.byMcc.find((entry) => mcc !== undefined && inMccList(entry.mcc, mcc)) ?? holds;
  return nowMs + Math.round(days * dayMs);
}

export const currenciesOf = (request: CardTransaction, account: Account | undefined): Terms['currencies'] => ({
  transaction: request.amount.currency,
  billed: (account ?? request.billing ?? request.amount).currency,
  settled: (request.settlement ?? request.amount).currency,
});

/** What a message is billed as, or would have been if it had been approved. */
export function billedAmount(
  { amount, billing, settlement }: CardTransaction,
  terms: Terms | undefined,
  account: Account | undefined,
): Money | undefined {
  if (terms) return { minor: terms.amounts.billed, currency: terms.currencies.billed };
  return account ? [amount, billing ?? settlement].find((each) => each?.currency === account.currency) : billing;
}
