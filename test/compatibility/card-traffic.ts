import { expect } from 'vitest';
import { searchInOrder } from '../../shared/cards/issuing/free-number.ts';
import { numberRangeOf } from '../../shared/cards/issuing/number-range.ts';
import { debitAccount } from '../../shared/operations/accounts/credit-account.ts';
import { issueCard } from '../../shared/operations/cards/issue-card.ts';
import { replaceCard } from '../../shared/operations/cards/replace-card.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { operatorOf } from '../support/operations.ts';

/** Issues and replaces a card on the account of `pan`, and leaves the search of a range. */
export async function cardTraffic(host, pan) {
  const { perform } = operatorOf(host);
  const { id } = await perform(issueCard, { product: 'visa-debit', account: pan, type: 'single-use', memo: 'Rent' });
  await perform(replaceCard, { card: id });
  await perform(debitAccount, { account: pan, amount: 1n, reference: 'fee' });

  // Issuing gets this far only in a range that is nearly full.
  const { table, config, vault } = host.ports;
  const search = { table, vault: await vault(), range: numberRangeOf(config, config.products['visa-debit']) };
  expect(await transact(table, (unit) => searchInOrder({ ...search, unit }))).toBeDefined();
}
