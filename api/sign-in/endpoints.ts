import { sessionEndpoints } from './session-endpoints.ts';

export const signInEndpoints = [...sessionEndpoints];
