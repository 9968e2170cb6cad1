import * as z from 'zod';
import type { Card } from '../../cards/card.ts';
import { cardRef } from '../../cards/card-items.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { productRulesRef } from '../../cards/product-rules.ts';
import type { Config } from '../../config/config.ts';
import { accountRulesRef, accountVelocity } from '../../ledger/account-rules.ts';
import { accountRef } from '../../ledger/accounts.ts';
import { invalid } from '../../platform/refusal.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { mergeRules } from '../../risk/assess.ts';
import type { AccountRuleSet, OwnerKind } from '../../risk/rule.ts';
import { Velocity } from '../../risk/velocity.ts';
import { accountNameSchema, findAccount } from '../accounts/find-account.ts';
import { cardNameSchema, findCard } from '../cards/find-card.ts';
import { findProduct } from '../products/products.ts';

/** Rules belong to a product, a card or an account. */
export const ownerSchema = z.strictObject({
  product: z.string().optional(),
  card: cardNameSchema.optional(),
  account: accountNameSchema.optional(),
});
export type OwnerName = z.infer<typeof ownerSchema>;

export interface RuleOwner {
  readonly kind: OwnerKind;
  /** As it is stored. */
  readonly id: string;
  /** What was set for it. For a product, that is not the configuration's. */
  readonly stored?: AccountRuleSet;
  /** What applies while nothing is stored: for a product, the configuration's rules. */
  readonly fallback?: AccountRuleSet;
  /** For a card, its product's rules. */
  readonly inherited?: AccountRuleSet;
  readonly card?: Card;
  store(ruleSet: AccountRuleSet | undefined): void | Promise<void>;
}

async function productOwner(config: Config, unit: UnitOfWork, id: string): Promise<RuleOwner> {
  const ref = productRulesRef(id);
  return {
    kind: 'product',
    id,
    stored: (await unit.read(ref))?.ruleSet,
    fallback: config.products[id]?.rules,
    store: (ruleSet) => (ruleSet ? unit.put(ref, { ruleSet }) : unit.delete(ref)),
  };
}

async function cardOwner(config: Config, unit: UnitOfWork, card: Card): Promise<RuleOwner> {
  const { stored, fallback } = await productOwner(config, unit, card.product);
  return {
    kind: 'card',
    id: card.id,
    stored: card.rules,
    inherited: stored ?? fallback,
    card,
    store: (rules) => unit.put(cardRef(card.id), { ...card, rules }),
  };
}

async function accountOwner(unit: UnitOfWork, id: string): Promise<RuleOwner> {
  const ref = accountRulesRef(id);
  async function store(ruleSet: AccountRuleSet | undefined): Promise<void> {
    if (ruleSet) unit.put(ref, { ruleSet });
    else unit.delete(ref);
    // An addition does not lose to the purchases on a busy account, as replacing its item would.
    unit.add({ key: accountRef(id).key, deltas: {}, set: { hasRules: ruleSet !== undefined }, mustExist: true });
    (await Velocity.of(unit, accountVelocity(id))).keepOnly(ruleSet?.rules ?? []);
  }
  return { kind: 'account', id, stored: (await unit.read(ref))?.ruleSet, store };
}

export async function findOwner({ config, vault }: HostPorts, unit: UnitOfWork, name: OwnerName): Promise<RuleOwner> {
  const { product, card, account } = name;
  if ([product, card, account].filter((each) => each !== undefined).length !== 1) {
    throw invalid('rules-owner-needed', 'expected either a product or a card, or else an account');
  }
  if (card !== undefined) return cardOwner(config, unit, await findCard(unit, await vault(), card));
  if (account !== undefined) return accountOwner(unit, (await findAccount(unit, await vault(), account)).id);
  return productOwner(config, unit, findProduct(config, product ?? '').stored);
}

/** The owner's rules as they would stand with `ruleSet` stored: for a card, merged with its product's. */
export function inForceWith(
  { kind, inherited, fallback }: RuleOwner,
  ruleSet: AccountRuleSet | undefined,
): AccountRuleSet {
  return kind === 'account' ? (ruleSet ?? { rules: [] }) : mergeRules(inherited, ruleSet ?? fallback);
}
