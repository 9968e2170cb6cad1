import { settlementOf } from '../../books/settlement.ts';
import { chosenDays, daysSchema } from '../ledger/business-days.ts';
import { operation } from '../operation.ts';

/** What a business day leaves owed to or by each link's network. */
export const showSettlement = operation(daysSchema, async (ports, _by, input) =>
  Promise.all(
    (await chosenDays(ports, input)).map(async ({ open, ...day }) => ({
      ...(await settlementOf(ports.table, ports.config, day)),
      open,
    })),
  ),
);
