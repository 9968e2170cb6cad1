import { oidcEndpoints } from './oidc-endpoints.ts';
import { sessionEndpoints } from './session-endpoints.ts';

export const signInEndpoints = [...sessionEndpoints, ...oidcEndpoints];
