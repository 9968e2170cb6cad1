import { describe, expect, it } from 'vitest';
import { routes } from '../../../api/routes.ts';
import { apiOf } from '../../support/api.ts';
import { memoryPipeline } from '../../support/pipeline.ts';

// A GET is for viewers and any other method for admins, unless it is listed here.
const exceptions = {
  'GET /v1/api-keys': 'admin',

  'POST /v1/rules/check': 'viewer',
  'POST /v1/workbench/decode': 'viewer',

  'POST /v1/cards/search': 'viewer',
  'POST /v1/cards/{id}/freeze': 'support',
  'POST /v1/cards/{id}/unfreeze': 'support',
  'POST /v1/cards/{id}/report': 'support',
  'POST /v1/cards/{id}/reveal': 'reveal',
  'POST /v1/cards/{id}/personalization': 'reveal',

  'POST /v1/chargeback-files/export': 'reveal',
};

const admitted = {
  viewer: ['viewer', 'support', 'admin', 'viewer with reveal'],
  support: ['support', 'admin'],
  admin: ['admin'],
  reveal: ['viewer with reveal'],
};

const api = await apiOf(memoryPipeline());
const callers = {
  viewer: await api.as('viewer'),
  support: await api.as('support'),
  admin: await api.as('admin'),
  'viewer with reveal': await api.as('viewer', { reveal: true }),
};

const named = routes.map((route) => [`${route.method.toUpperCase()} ${route.path}`, route]);

describe('who may call a route', () => {
  it.each(named)('%s', async (name, { method, path }) => {
    const call = (caller) => caller.call(method, path.replace(/\{\w+\}/g, 'none'));
    const allowed = [];
    for (const [who, caller] of Object.entries(callers)) {
      const { status, body } = await call(caller);
      expect([401, 405, 500]).not.toContain(status);
      expect(body.code).not.toBe('route-not-found');
      if (body.code !== 'forbidden') allowed.push(who);
    }

    expect(allowed).toEqual(admitted[exceptions[name] ?? (method === 'get' ? 'viewer' : 'admin')]);
    expect((await call(api.withKey(undefined))).status).toBe(401);
  });

  it('is said once for each route', () => {
    const shapes = named.map(([name]) => name.replace(/\{\w+\}/g, '{}'));

    expect(shapes).toEqual([...new Set(shapes)]);
  });

  it('is in the OpenAPI document, which needs no key', async () => {
    const { status, body } = await api.withKey(undefined).get('/openapi.json');

    expect([status, body.openapi]).toEqual([200, '3.1.0']);
    for (const { method, path, access } of routes) expect(body.paths[path][method].description).toContain(access);
  });
});
