import { accountRoutes } from './routes/accounts.ts';
import { apiKeyRoutes } from './routes/api-keys.ts';
import { backtestRoutes } from './routes/backtests.ts';
import { cardDataRoutes } from './routes/card-data.ts';
import { cardRoutes } from './routes/cards.ts';
import { clearingRoutes } from './routes/clearing.ts';
import { limitRoutes } from './routes/limits.ts';
import { productRoutes } from './routes/products.ts';
import { ruleRoutes } from './routes/rules.ts';
import { simulateRoutes } from './routes/simulate.ts';
import { suspenseRoutes } from './routes/suspense.ts';
import { transactionRoutes } from './routes/transactions.ts';
import { webhookDeliveryRoutes } from './routes/webhook-deliveries.ts';
import { webhookRoutes } from './routes/webhooks.ts';

/** Every route of the API. */
export const routes = [
  // One line for each file of routes/.
  ...accountRoutes,
  ...cardRoutes,
  ...cardDataRoutes,
  ...productRoutes,
  ...simulateRoutes,
  ...ruleRoutes,
  ...limitRoutes,
  ...backtestRoutes,
  ...clearingRoutes,
  ...suspenseRoutes,
  ...apiKeyRoutes,
  ...webhookRoutes,
  ...webhookDeliveryRoutes,
  ...transactionRoutes,
];
