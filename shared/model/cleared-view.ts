import { type Cleared, clearedSchema } from './cleared.ts';
import { moneyView, toMoneyView } from './money-view.ts';

const money = moneyView.optional();

export const clearedView = clearedSchema
  .extend({ settlement: money, interchange: money, suspense: money })
  .meta({ id: 'Cleared' });

export const toClearedView = ({ settlement, interchange, suspense, ...cleared }: Cleared) => ({
  ...cleared,
  settlement: settlement && toMoneyView(settlement),
  interchange: interchange && toMoneyView(interchange),
  suspense: suspense && toMoneyView(suspense),
});
