import { createApi } from '../../api/app.ts';
import { routes as allRoutes } from '../../api/routes.ts';
import { withoutCardData } from '../../api/without-card-data.ts';
import { createApiKey } from '../../shared/operations/api-keys/api-keys.ts';
import { watchedApiPorts, withinApiGrants } from './grants.ts';
import { memoryKms } from './memory-kms.ts';

/**
 * The API in this process, over a `memoryPipeline`. `more` adds ports or replaces them.
 *
 *     const api = await apiOf(memoryPipeline());
 *     const { status, body } = await api.post('/v1/api-keys', { name: 'app', role: 'viewer' });
 *
 * It calls with an admin's key that may reveal. `api.as(role)` calls with another. A call fails if its route
 * goes beyond the rights of the function that serves it.
 */
export async function apiOf(host, more = {}, routes = allRoutes) {
  const idle = async () => {};
  const queued = {
    sleep: idle,
    promptForwarder: idle,
    promptJobs: idle,
    promptClearing: idle,
    deadLetters: { queues: [] },
  };
  const cardDataPorts = watchedApiPorts({
    ...host.ports,
    ...queued,
    keys: host.keys,
    webhookKms: memoryKms(),
    reach: 'public',
    ...more,
  });
  const serve = withinApiGrants(createApi({ routes, cardDataPorts, ports: withoutCardData(cardDataPorts) }));

  function withKey(key, address = '192.0.2.1') {
    /** Text and buffers are sent as they are, and any other body as JSON. */
    async function call(method, path, body?, headers = {}) {
      const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
      const request = new Request(`http://localhost${path}`, {
        method: method.toUpperCase(),
        headers: { ...(key && { authorization: `Bearer ${key}` }), ...headers },
        body: isRaw ? body : JSON.stringify(body),
      });
      const response = await serve(request, address);
      const text = await response.text();
      const isJson = response.headers.get('content-type').endsWith('json');
      return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : text };
    }
    const verbs = ['get', 'post', 'put', 'patch', 'delete'].map((verb) => [verb, (...rest) => call(verb, ...rest)]);
    return { key, call, ...Object.fromEntries(verbs) };
  }

  async function as(role, { reveal = false } = {}) {
    const { value } = await createApiKey(host.ports, { name: 'ann' }, { name: role, role, reveal });
    return { ...withKey(value.key), id: value.id };
  }

  return { ...(await as('admin', { reveal: true })), as, withKey, serve };
}
