import type * as z from 'zod';
import type { Access } from '../shared/access/roles.ts';
import type { Caller } from '../shared/access/sessions.ts';
import type { Operation } from '../shared/operations/operation.ts';
import type { ApiPorts } from './ports.ts';

export type Method = 'get' | 'post' | 'put' | 'patch' | 'delete';

/** Performs an operation as the caller's key, and throws its refusal. */
export type Perform = <Schema extends z.ZodType, Value>(
  operation: Operation<Schema, Value, ApiPorts>,
  input: NoInfer<z.input<Schema>>,
) => Promise<Value>;

export type ParamNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | ParamNames<Rest> : never;

export interface RouteRequest<Path = string, Query = unknown, Body = unknown> {
  readonly params: Readonly<Record<ParamNames<Path>, string>>;
  readonly query: Query;
  readonly body: Body;
  /** The bytes of an `upload`. */
  readonly file: Buffer;
  readonly caller: Caller;
  readonly config: ApiPorts['config'];
}

export type Parsed<Schema> = Schema extends z.ZodType ? z.output<Schema> : unknown;

export interface Route<
  Verb extends Method = Method,
  Path extends string = string,
  Query extends z.ZodObject | undefined = z.ZodObject | undefined,
  Body extends z.ZodType | undefined = z.ZodType | undefined,
  Reply extends z.ZodType = z.ZodType,
  Status extends 200 | 201 = 200 | 201,
  Upload extends string | undefined = string | undefined,
> {
  readonly method: Verb;
  /** As OpenAPI writes it: `/v1/cards/{id}`. */
  readonly path: Path;
  readonly summary: string;
  /** The least role, or `reveal`, whose replies are never stored. */
  readonly access: Access;
  /** It encrypts or decrypts with the vault, or uses a payment key, so the `card-data` function serves it. */
  readonly cardData?: true;
  /** A strict object. Its values arrive as text. */
  readonly query?: Query;
  /** JSON. Objects are strict. */
  readonly body?: Body;
  /** In place of `body`: the media type of a file, which may be larger. */
  readonly upload?: Upload;
  /** The reply as it is sent, with no transform. Properties that it does not name are dropped. */
  readonly response: Reply;
  /** The media type of a reply that is text and not JSON, such as `text/csv`. */
  readonly download?: string;
  /** 200 if not given. */
  readonly status?: Status;
  run(request: RouteRequest<Path, Parsed<Query>, Parsed<Body>>, perform: Perform): Promise<NoInfer<z.input<Reply>>>;
}

/** Declares a route. The router, the OpenAPI document and the client's types all follow from it. */
export const route = <
  Verb extends Method,
  Path extends `/v1/${string}`,
  Reply extends z.ZodType,
  Query extends z.ZodObject | undefined = undefined,
  Body extends z.ZodType | undefined = undefined,
  Status extends 200 | 201 = 200,
  Upload extends string | undefined = undefined,
>(
  declared: Route<Verb, Path, Query, Body, Reply, Status, Upload>,
): NoInfer<Route<Verb, Path, Query, Body, Reply, Status, Upload>> => declared;
