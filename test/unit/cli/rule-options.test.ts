import { expect, it } from 'vitest';
import { unmatchableMerchants } from '../../../cli/rule-options.ts';

it('finds the merchant ids of a rule file that hold an invisible character', () => {
  const rules = [{ id: 'a', when: { merchants: ['CAFÉ 1', 'SHOP\u0000'] }, unless: { merchants: ['SHOP\u00a02'] } }];

  expect(unmatchableMerchants({ rules })).toEqual(['rules[0].when.merchants[1]', 'rules[0].unless.merchants[0]']);
});
