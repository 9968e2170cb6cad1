import type * as z from 'zod';
import type { problemView } from './problem.ts';
import type { ParamNames, Route } from './route.ts';
import type { routes } from './routes.ts';

// The routes in the shape that openapi-fetch takes. The compiler derives it, so it cannot be stale.

export type Problem = z.output<typeof problemView>;

/** `{ name: Value }`, which may be left out if `Value` requires nothing. */
type Member<Name extends string, Value, Held = Value> =
  Record<never, never> extends Value ? { [Key in Name]?: Held } : { [Key in Name]: Held };

type InputOf<Schema> = [NonNullable<Schema>] extends [never] ? undefined : z.input<NonNullable<Schema>>;

type Parameters<Of extends Route> = ([ParamNames<Of['path']>] extends [never]
  ? { path?: never }
  : { path: Record<ParamNames<Of['path']>, string> }) &
  (InputOf<Of['query']> extends undefined ? { query?: never } : Member<'query', InputOf<Of['query']>>) & {
    header?: Of['method'] extends 'post' ? { 'Idempotency-Key'?: string } : never;
  };

type RequestBody<Of extends Route> = [NonNullable<Of['upload']>] extends [never]
  ? InputOf<Of['body']> extends undefined
    ? { requestBody?: never }
    : Member<'requestBody', InputOf<Of['body']>, { content: { 'application/json': InputOf<Of['body']> } }>
  : { requestBody: { content: { 'application/octet-stream': string | Uint8Array } } };

type Described<Of extends Route> = RequestBody<Of> & {
  parameters: Parameters<Of>;
  responses: Record<NonNullable<Of['status']>, { content: { 'application/json': z.output<Of['response']> } }> & {
    default: { content: { 'application/problem+json': Problem } };
  };
};

type AnyRoute = (typeof routes)[number];

export type Paths = {
  [Path in AnyRoute['path']]: { [Of in Extract<AnyRoute, { path: Path }> as Of['method']]: Described<Of> };
};
