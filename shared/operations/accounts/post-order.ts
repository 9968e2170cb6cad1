import * as z from 'zod';
import { holdsKnownPan } from '../../cards/card-lookup.ts';
import type { PanVault } from '../../cards/pan-vault.ts';
import { moveAccount } from '../../ledger/accounts.ts';
import { accountPartition, writeEntry } from '../../ledger/journal.ts';
import { orderReceipts } from '../../ledger/order-receipts.ts';
import type { Account, Movement } from '../../ledger/rules/account.ts';
import { findCurrency } from '../../model/currency.ts';
import { formatMoney, type Money, maxMinor, parseMajor } from '../../model/money.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { quoted } from '../../platform/csv/fault.ts';
import { conflict, invalid } from '../../platform/refusal.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountNameSchema } from './find-account.ts';

// An order is an operator's credit, debit or transfer.

export const orderSchema = z.strictObject({
  account: accountNameSchema,
  /** Text is in major units, and a bigint in minor units. */
  amount: z.union([z.string(), z.bigint()]),
  /** Makes the order idempotent. It names this order among all of the host's that are of its kind. */
  reference: z.string().trim(),
});

interface Order extends Omit<z.infer<typeof orderSchema>, 'account'> {
  readonly event: 'credit' | 'debit' | 'transfer';
  readonly account: Account;
  /** For a transfer. */
  readonly toAccount?: Account;
}

export const maxReferenceLength = 100;

/** 1.000 may be meant as a thousand, so spare zeros are refused too. */
const minorIn = (text: string, exponent: number) =>
  (text.split('.')[1]?.length ?? 0) > exponent ? undefined : parseMajor(text, exponent);

export function amountIn(currency: string, amount: string | bigint): Money {
  const exponent = findCurrency(currency)?.exponent ?? 0;
  const minor = typeof amount === 'string' ? minorIn(amount, exponent) : amount;
  if (minor !== undefined && minor > 0n && minor <= maxMinor) return { minor, currency };
  const [least, most] = [1n, maxMinor].map((limit) => formatMoney({ minor: limit, currency }));
  const message = `${quoted(`${amount}`)} is not an amount from ${least} to ${most} with at most ${exponent} decimals`;
  throw invalid('invalid-amount', message, { property: 'amount' });
}

async function checkReference(unit: UnitOfWork, vault: PanVault, reference: string): Promise<void> {
  const property = 'reference';
  if (reference === '' || reference.length > maxReferenceLength) {
    throw invalid('invalid-reference', `a reference has 1 to ${maxReferenceLength} characters`, { property });
  }
  if (await holdsKnownPan(unit, vault, reference)) {
    const message = 'the reference holds the number of a card, which would be stored in clear';
    throw invalid('invalid-reference', message, { property });
  }
}

function referenceUsed({ event }: Order, { accountId, toAccountId, amount }: ReturnType<typeof orderReceipts.parse>) {
  const place = `${event === 'credit' ? 'to' : 'from'} account ${accountId}${toAccountId ? ` to account ${toAccountId}` : ''}`;
  const message = `that reference was used to ${event} ${formatMoney(amount)} ${place}`;
  return conflict('reference-used', message, { property: 'reference' });
}

const movementOf = ({ id, currency }: Account, minor: bigint): Movement => ({
  accountId: id,
  currency,
  ledgerMinor: minor,
  availableMinor: minor,
});

export const accountAfter = (account: Account, minor: bigint): Account => ({
  ...account,
  ledgerMinor: account.ledgerMinor + minor,
  availableMinor: account.availableMinor + minor,
});

/**
 * Adds an order to the commit, unless it was made before. `id` is its journal entry's, and `movedMinor` is what it now
 * adds to `account`.
 */
export async function postOrder(unit: UnitOfWork, vault: PanVault, by: AuditStamp, order: Order) {
  const { event, reference, account, toAccount } = order;
  await checkReference(unit, vault, reference);
  const amount = amountIn(account.currency, order.amount);
  const id = `${event}:${vault.digest(event, reference)}`;
  const ref = orderReceipts.at(id.replace(':', '#'));
  const receipt = { accountId: account.id, toAccountId: toAccount?.id, amount };
  const earlier = await unit.read(ref);
  if (earlier) {
    const isSame = earlier.accountId === account.id && earlier.toAccountId === toAccount?.id;
    if (!isSame || earlier.amount.minor !== amount.minor) throw referenceUsed(order, earlier);
    return { id, reference, amount, movedMinor: 0n };
  }
  if (event !== 'credit' && account.availableMinor < amount.minor) {
    const available = formatMoney({ ...amount, minor: account.availableMinor });
    throw conflict('insufficient-funds', `the account has ${available} available`);
  }

  const movedMinor = event === 'credit' ? amount.minor : -amount.minor;
  const movements = [movementOf(account, movedMinor), ...(toAccount ? [movementOf(toAccount, amount.minor)] : [])];
  unit.put(ref, receipt);
  // If a purchase takes the funds first, the commit fails and the order is decided again.
  for (const movement of movements) moveAccount(unit, movement, true);
  const entry = { id, event, atMs: by.atMs, movements, totalsEntries: [], amount, memo: reference };
  writeEntry(unit, accountPartition(account.id), entry);
  const detail = { amount: formatMoney(amount), reference, ...(toAccount && { to: toAccount.id }) };
  writeAuditRecord(unit, { ...by, action: `accounts ${event}`, subject: account.id, detail });
  return { id, reference, amount, movedMinor };
}
