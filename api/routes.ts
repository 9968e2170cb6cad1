import { accountRoutes } from './routes/accounts.ts';
import { apiKeyRoutes } from './routes/api-keys.ts';
import { auditRoutes } from './routes/audits.ts';
import { backtestRoutes } from './routes/backtests.ts';
import { batchRoutes } from './routes/batches.ts';
import { bookRoutes } from './routes/books.ts';
import { businessDayRoutes } from './routes/business-days.ts';
import { cardDataRoutes } from './routes/card-data.ts';
import { cardRoutes } from './routes/cards.ts';
import { chargebackFileRoutes } from './routes/chargeback-files.ts';
import { clearingRoutes } from './routes/clearing.ts';
import { disputeRoutes } from './routes/disputes.ts';
import { limitRoutes } from './routes/limits.ts';
import { linkRoutes } from './routes/links.ts';
import { memberRoutes } from './routes/members.ts';
import { originateRoutes } from './routes/originate.ts';
import { overviewRoutes } from './routes/overview.ts';
import { productRoutes } from './routes/products.ts';
import { queueRoutes } from './routes/queues.ts';
import { recordRoutes } from './routes/records.ts';
import { ruleRoutes } from './routes/rules.ts';
import { scriptRoutes } from './routes/scripts.ts';
import { simulateRoutes } from './routes/simulate.ts';
import { storeAndForwardRoutes } from './routes/store-and-forward.ts';
import { suspenseRoutes } from './routes/suspense.ts';
import { terminalRoutes } from './routes/terminals.ts';
import { transactionRoutes } from './routes/transactions.ts';
import { voucherRoutes } from './routes/vouchers.ts';
import { webhookDeliveryRoutes } from './routes/webhook-deliveries.ts';
import { webhookRoutes } from './routes/webhooks.ts';
import { workbenchRoutes } from './routes/workbench.ts';

/** Every route of the API. */
export const routes = [
  // One line for each file of routes/.
  ...accountRoutes,
  ...cardRoutes,
  ...cardDataRoutes,
  ...productRoutes,
  ...overviewRoutes,
  ...disputeRoutes,
  ...chargebackFileRoutes,
  ...bookRoutes,
  ...simulateRoutes,
  ...ruleRoutes,
  ...limitRoutes,
  ...backtestRoutes,
  ...clearingRoutes,
  ...suspenseRoutes,
  ...recordRoutes,
  ...businessDayRoutes,
  ...auditRoutes,
  ...queueRoutes,
  ...linkRoutes,
  ...scriptRoutes,
  ...storeAndForwardRoutes,
  ...originateRoutes,
  ...memberRoutes,
  ...terminalRoutes,
  ...batchRoutes,
  ...workbenchRoutes,
  ...voucherRoutes,
  ...apiKeyRoutes,
  ...webhookRoutes,
  ...webhookDeliveryRoutes,
  ...transactionRoutes,
];
