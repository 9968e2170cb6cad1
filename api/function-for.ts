import type { ApiFunctionName } from './functions.ts';
import { routes } from './routes.ts';

/** The routes that the gateway sends to `card-data`. All other requests go to `api`. */
export const routesOfCardData = routes.filter(({ cardData }) => cardData);

const patterns = routesOfCardData.map(
  ({ method, path }) => new RegExp(`^${method.toUpperCase()} ${path.replace(/\{\w+\}/g, '[^/]+')}$`),
);

/** Chooses as API Gateway does. */
export const functionFor = (method: string, path: string): ApiFunctionName =>
  patterns.some((pattern) => pattern.test(`${method} ${path}`)) ? 'card-data' : 'api';
