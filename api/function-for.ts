import type { ApiFunctionName } from './functions.ts';
import { routes } from './routes.ts';
import { signInEndpoints } from './sign-in/endpoints.ts';

export const routesOfCardData = routes.filter(({ cardData }) => cardData);

/** What the gateway sends to `card-data`. All other requests go to `api`. */
export const cardDataKeys = [...routesOfCardData, ...signInEndpoints.filter(({ cardData }) => cardData)].map(
  ({ method, path }) => `${method.toUpperCase()} ${path}`,
);

const patterns = cardDataKeys.map((key) => new RegExp(`^${key.replace(/\{\w+\}/g, '[^/]+')}$`));

/** Chooses as API Gateway does. */
export const functionFor = (method: string, path: string): ApiFunctionName =>
  patterns.some((pattern) => pattern.test(`${method} ${path}`)) ? 'card-data' : 'api';
