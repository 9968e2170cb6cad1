import * as z from 'zod';
import { type Address, addressDigests } from '../../cards/address.ts';
import { type Card, cardTypeSchema } from '../../cards/card.ts';
import { holdsKnownPan } from '../../cards/card-lookup.ts';
import { expiryAt, monthsAfter } from '../../cards/expiry-months.ts';
import { findFreePan } from '../../cards/issuing/free-number.ts';
import { numberRangeOf } from '../../cards/issuing/number-range.ts';
import { withKeptPan } from '../../cards/kept-pan.ts';
import { addCards } from '../../cards/new-cards.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { issuingOf } from '../../config/issuing.ts';
import { type AuditStamp, writeAuditRecord } from '../../platform/audit-records.ts';
import { conflict, invalid } from '../../platform/refusal.ts';
import { transact, type UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { accountNameSchema, findAccount } from '../accounts/find-account.ts';
import { labelSchema, labelsInput, refusePansIn } from '../labels.ts';
import { operation } from '../operation.ts';
import { findProduct } from '../products/products.ts';
import { describeCard } from './describe-card.ts';
import { addressInput } from './update-card.ts';

interface Order
  extends Partial<Pick<Card, 'savingsAccountId' | 'name' | 'memo' | 'replaces' | 'rules' | 'spends' | 'use'>> {
  readonly product: string;
  readonly accountId: string;
  readonly type: NonNullable<Card['type']>;
  readonly address?: Address;
}

/** Adds a card with a new number to the commit, which fails if another takes that number first. */
export async function issueIn(ports: HostPorts, unit: UnitOfWork, by: AuditStamp, { address, ...order }: Order) {
  const { config, table } = ports;
  const { stored, product } = findProduct(config, order.product);
  const property = 'product';
  if (product.retired)
    throw conflict('product-retired', 'the product is retired, and takes no more cards', { property });
  const [range, vault] = [numberRangeOf(config, product), await ports.vault()];
  if (range.size === 0n) {
    const message = 'the product has no numbers to issue: give it `panPrefixes` that no route or other product takes';
    throw conflict('no-number-range', message, { property });
  }
  const pan = await findFreePan({ table, unit, vault, range });
  if (pan === undefined) {
    const message = `all ${range.size.toLocaleString('en-US')} numbers of the product's range are taken: add a prefix to it`;
    throw conflict('range-full', message, { property });
  }

  const { validityMonths, serviceCode } = issuingOf(product);
  const id = vault.cardId(pan);
  const card: Card = {
    spends: [],
    ...order,
    ...(order.type === 'physical' ? { status: 'inactive', awaitsActivation: true } : { status: 'active' }),
    id,
    lastFour: pan.slice(-4),
    product: stored,
    expiry: monthsAfter(expiryAt(by.atMs), validityMonths),
    sequence: '00',
    serviceCode,
    address: address && addressDigests(vault, id, address),
    imported: { status: 'active' },
    wrongPins: 0,
    createdAtMs: by.atMs,
  };
  const kept = withKeptPan(vault, card, pan);
  addCards(unit, [kept], by.atMs);
  const shown = describeCard(config, card);
  const { accountId, type, status, lastFour, replaces } = shown;
  const detail = { accountId, product: shown.product, type, status, lastFour, ...(replaces && { replaces }) };
  writeAuditRecord(unit, { ...by, action: 'cards issue', subject: id, detail });
  return kept;
}

export const issueCard = operation(
  z.strictObject({
    product: z.string().min(1),
    account: accountNameSchema,
    type: cardTypeSchema,
    /** Locks a merchant-locked card from the start, and not at its first sale. */
    merchantId: labelSchema(35).optional(),
    address: addressInput.optional(),
    ...labelsInput,
  }),
  async (ports, by, { account, merchantId, ...order }) => {
    if (merchantId !== undefined && order.type !== 'merchant-locked') {
      throw invalid('invalid-input', 'only a merchant-locked card has a merchant', { property: 'merchantId' });
    }
    const use =
      merchantId === undefined ? undefined : { saleIds: [], isFinal: true, merchant: { id: merchantId.trim() } };
    const vault = await ports.vault();
    return transact(ports.table, async (unit) => {
      await refusePansIn(unit, vault, { name: order.name, memo: order.memo });
      // A merchant's id is often as long as a card number, so only one of our own is refused.
      if (await holdsKnownPan(unit, vault, merchantId ?? '')) await refusePansIn(unit, vault, { merchantId });
      const { id: accountId } = await findAccount(unit, vault, account);
      return describeCard(ports.config, await issueIn(ports, unit, by, { ...order, accountId, use }));
    });
  },
);
