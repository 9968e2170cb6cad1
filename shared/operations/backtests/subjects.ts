import type { Card } from '../../cards/card.ts';
import type { HostPorts } from '../../cards/ports.ts';
import { productRulesRef } from '../../cards/product-rules.ts';
import { readSpendingCard } from '../../cards/succession.ts';
import { accountRulesRef } from '../../ledger/account-rules.ts';
import type { JournalEntry } from '../../ledger/rules/journal-entry.ts';
import { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { mergeRules } from '../../risk/assess.ts';
import type { AccountRuleSet, OwnerKind, RuleSet } from '../../risk/rule.ts';

export interface Draft {
  readonly owner: { readonly kind: OwnerKind; readonly id: string };
  readonly ruleSet: AccountRuleSet;
}

/** A set of rules, and whose counters it uses. */
export interface Level {
  readonly name: string;
  readonly ruleSet: RuleSet;
  readonly timeZone: string;
}

/** The card and the account of an entry, under today's rules with the draft in its owner's place. */
export interface Subject {
  readonly cardId: string;
  /** Its requests are decided again. The others only use up the limits that they share with it. */
  readonly isOwned: boolean;
  readonly ofCard: Level;
  readonly ofAccount: Level;
}

const noRules: RuleSet = { rules: [] };

/** A replacement took over its card's rules and counters, so they are one card here. */
const latestId = ({ id, heir }: Card): string => heir?.id ?? id;

/** Gives a function that finds an entry's subject, or undefined for an entry that has no bearing on the draft. */
export async function subjectFinder({ table, config }: HostPorts, { owner, ruleSet }: Draft) {
  const ownCard = owner.kind === 'card' ? await readSpendingCard(new UnitOfWork(table), owner.id) : undefined;
  const ownAccounts = ownCard ? [ownCard.accountId, ownCard.savingsAccountId] : [owner.id];

  return async (unit: UnitOfWork, { cardId, inputs, movements }: JournalEntry): Promise<Subject | undefined> => {
    const card = cardId === undefined ? undefined : await readSpendingCard(unit, cardId);
    if (!card) return undefined;
    const accountId = inputs?.accountId ?? movements[0]?.accountId ?? card.accountId;
    const ids = { card: latestId(card), product: card.product, account: accountId };
    const isOwned = ids[owner.kind] === (ownCard ? latestId(ownCard) : owner.id);
    const isNear = [accountId, card.accountId, card.savingsAccountId].some((id) => id && ownAccounts.includes(id));
    if (!isOwned && !isNear && owner.kind !== 'product') return undefined;

    const drafted = (kind: OwnerKind) => (isOwned && owner.kind === kind ? ruleSet : undefined);
    const product = config.products[card.product];
    const [stored, account] = await Promise.all([
      unit.read(productRulesRef(card.product)),
      unit.read(accountRulesRef(accountId)),
    ]);
    const ofCard = mergeRules(drafted('product') ?? stored?.ruleSet ?? product?.rules, drafted('card') ?? card.rules);
    const ofAccount: AccountRuleSet = drafted('account') ?? account?.ruleSet ?? noRules;
    return {
      cardId: card.id,
      isOwned,
      ofCard: {
        name: `card#${ids.card}`,
        ruleSet: isOwned || owner.kind === 'account' ? ofCard : noRules,
        timeZone: product?.timeZone ?? 'UTC',
      },
      ofAccount: { name: `account#${accountId}`, ruleSet: ofAccount, timeZone: ofAccount.timeZone ?? 'UTC' },
    };
  };
}
