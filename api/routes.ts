import { apiKeyRoutes } from './routes/api-keys.ts';

/** Every route of the API. */
export const routes = [
  // One line for each file of routes/.
  ...apiKeyRoutes,
];
