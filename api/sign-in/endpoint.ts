import type { Authenticator } from '../authenticate.ts';
import type { ApiPorts } from '../ports.ts';
import type { Route } from '../route.ts';

export interface Visit {
  readonly request: Request;
  readonly address: string;
  readonly ports: ApiPorts;
  readonly authenticate: Authenticator;
}

/** What a browser calls in order to sign in. Unlike a route it needs no caller, and it may set a cookie or redirect. */
export interface Endpoint extends Pick<Route, 'method' | 'path' | 'cardData'> {
  respond(visit: Visit): Promise<Response>;
}
