import { type Context, Hono } from 'hono';
import { allows } from '../shared/access/roles.ts';
import { describeError } from '../shared/platform/log/log.ts';
import { Refusal } from '../shared/platform/refusal.ts';
import { answer } from './answer.ts';
import { authenticator } from './authenticate.ts';
import type { ApiPorts } from './ports.ts';
import { problem, problemOf } from './problem.ts';
import { mostBodyBytes, readBytes } from './read-request.ts';
import { toResponse } from './reply.ts';
import type { Route } from './route.ts';
import type { Endpoint } from './sign-in/endpoint.ts';
import { signInEndpoints } from './sign-in/endpoints.ts';

type Env = { Bindings: { readonly address: string }; Variables: { keyId?: string } };

/** `address` is the caller's IP address, as the server saw it. */
export type Api = (request: Request, address: string) => Promise<Response>;

export interface ApiParts {
  readonly routes: readonly Route[];
  readonly ports: ApiPorts;
  /** The ports of the routes marked `cardData`. Without them, those routes are described and not served. */
  readonly cardDataPorts?: ApiPorts;
  /** Answers a GET that is not for the API. */
  readonly pages?: (request: Request) => Promise<Response>;
}

const routerPath = (path: string) => path.replace(/\{(\w+)\}/g, ':$1');
const paramCount = (path: string) => path.split('{').length;

/** The whole API as one function from a request to a response, for Lambda, the local server and tests alike. */
export function createApi({ routes, ports, cardDataPorts, pages }: ApiParts): Api {
  const authenticate = authenticator(ports);
  const callerOf = (context: Context<Env>) => authenticate.byRequest(context.req.raw, context.env.address);

  async function serve(route: Route, context: Context<Env>): Promise<Response> {
    const own = route.cardData ? cardDataPorts : ports;
    if (!own) return context.notFound();
    const found = await callerOf(context);
    if (found instanceof Response) return found;
    context.set('keyId', found.caller.id);
    if (!allows(found.caller, route.access)) {
      const needed = route.access === 'reveal' ? 'the reveal grant' : `the role ${route.access}`;
      return toResponse(problem(403, 'forbidden', `this needs a key with ${needed}`));
    }
    const [request, most] = [context.req.raw, mostBodyBytes(route)];
    const bytes = await readBytes(request, most);
    if (!bytes) return toResponse(problem(413, 'body-too-large', `the body may have up to ${most} bytes`));
    const admitted = { request, params: context.req.param(), bytes, ...found };
    return answer(own, route, admitted);
  }

  async function visit(endpoint: Endpoint, context: Context<Env>): Promise<Response> {
    const own = endpoint.cardData ? cardDataPorts : ports;
    if (!own) return context.notFound();
    return endpoint.respond({ request: context.req.raw, address: context.env.address, ports: own, authenticate });
  }

  function failed(error: unknown, route?: Route | Endpoint): Response {
    if (error instanceof Refusal) return toResponse(problemOf(error));
    ports.log.event('api-request-failed', { method: route?.method, route: route?.path, error: describeError(error) });
    return toResponse(problem(500, 'internal-error', 'the request failed, and may or may not have taken effect'));
  }

  async function logged(route: Route | Endpoint, context: Context<Env>): Promise<Response> {
    const served = 'respond' in route ? visit(route, context) : serve(route, context);
    const response = await served.catch((error) => failed(error, route));
    const keyId = context.get('keyId');
    if (keyId)
      ports.log.event('api-request', { method: route.method, route: route.path, status: response.status, keyId });
    return response;
  }

  const app = new Hono<Env>();
  app.get('/openapi.json', async () => {
    const text = JSON.stringify((await import('./openapi.ts')).openApiDocument(routes));
    return toResponse({ status: 200, mediaType: 'application/json', text });
  });
  // The first match wins, so `/v1/cards/search` has to stand before `/v1/cards/{id}`.
  const byPath = Map.groupBy([...routes, ...signInEndpoints], ({ path }) => path);
  const paths = [...byPath].sort(([a], [b]) => paramCount(a) - paramCount(b));
  for (const [path, ofPath] of paths) {
    for (const route of ofPath) {
      app.on(route.method, routerPath(path), (context) => logged(route, context));
    }
    const allow = ofPath.map(({ method }) => method.toUpperCase()).join(', ');
    app.all(routerPath(path), () => toResponse(problem(405, 'method-not-allowed', `use ${allow}`), { allow }));
  }
  if (pages) app.get('*', ({ req }, next) => (/^\/v\d+(\/|$)/.test(req.path) ? next() : pages(req.raw)));
  app.notFound(async (context) => {
    const found = context.req.path.startsWith('/v1/') ? await callerOf(context) : undefined;
    if (found instanceof Response) return found;
    return toResponse(problem(404, 'route-not-found', 'there is no such route: /openapi.json lists them'));
  });
  app.onError((error) => failed(error));
  return async (request, address) => app.fetch(request, { address });
}
