import * as z from 'zod';
import { idempotencyKeySchema } from './answer.ts';
import { problemMediaType, problemView } from './problem.ts';
import { mostParamLength } from './read-request.ts';
import type { Route } from './route.ts';
import { schemaComponents } from './schema-components.ts';

const problems = {
  400: 'The input is bad.',
  401: 'There is no valid key.',
  403: 'The key may not do this.',
  404: 'Something that the request names does not exist.',
  409: 'The present state forbids it.',
  413: 'The body is too large.',
  429: 'There were too many requests.',
  500: 'The request failed, and may or may not have taken effect.',
};

const problemResponses = Object.fromEntries(
  Object.keys(problems).map((status) => [status, { $ref: `#/components/responses/Problem${status}` }]),
);

/** `POST /v1/cards/{id}/freeze` becomes `postCardsByIdFreeze`. */
const operationIdOf = ({ method, path }: Route) =>
  method +
  path
    .slice('/v1'.length)
    .replace(/\{(\w+)\}/g, 'by-$1')
    .replace(/[/-](\w)/g, (_, letter: string) => letter.toUpperCase());

type Components = ReturnType<typeof schemaComponents>;

function parametersOf(route: Route, { propertiesOf }: Components) {
  const names = [...route.path.matchAll(/(?<=\{)\w+/g)].map(([name]) => name);
  const places = {
    path: z.object(Object.fromEntries(names.map((name) => [name, z.string().min(1).max(mostParamLength)]))),
    query: route.query,
    header: route.method === 'post' ? z.object({ 'Idempotency-Key': idempotencyKeySchema.optional() }) : undefined,
  };
  return Object.entries(places).flatMap(([place, object]) =>
    object ? propertiesOf(object, operationIdOf(route)).map((each) => ({ in: place, ...each })) : [],
  );
}

function bodyOf(route: Route, { schemaOf }: Components) {
  const { upload, body } = route;
  if (upload) return { required: true, content: { [upload]: { schema: { type: 'string', format: 'binary' } } } };
  if (!body) return undefined;
  const schema = schemaOf(body, `${operationIdOf(route)}Body`);
  return { required: !body.safeParse({}).success, content: { 'application/json': { schema } } };
}

function describe(route: Route, components: Components) {
  const { path, summary, access, response, status = 200, download = 'application/json' } = route;
  const operationId = operationIdOf(route);
  const content = { [download]: { schema: components.schemaOf(response, `${operationId}Reply`) } };
  return {
    operationId,
    summary,
    description: access === 'reveal' ? 'Needs the reveal grant.' : `Needs the role ${access}.`,
    tags: path.split('/').slice(2, 3),
    parameters: parametersOf(route, components),
    requestBody: bodyOf(route, components),
    responses: { [status]: { description: 'Done.', content }, ...problemResponses },
  };
}

export function openApiDocument(routes: readonly Route[]): object {
  const components = schemaComponents();
  const paths: Record<string, object> = {};
  for (const route of routes) paths[route.path] = { ...paths[route.path], [route.method]: describe(route, components) };
  const content = { [problemMediaType]: { schema: components.schemaOf(problemView, 'Problem') } };
  const responses = Object.entries(problems).map(([status, description]) => [
    `Problem${status}`,
    { description, content },
  ]);
  return {
    openapi: '3.1.0',
    info: { title: 'authline', version: '1', description: 'The issuing API of a card authorization host.' },
    security: [{ apiKey: [] }],
    paths,
    components: {
      securitySchemes: { apiKey: { type: 'http', scheme: 'bearer' } },
      responses: Object.fromEntries(responses),
      schemas: components.schemas,
    },
  };
}
