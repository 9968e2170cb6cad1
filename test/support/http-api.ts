import { expect } from 'vitest';

/** The API of a `startDev` host, with an admin's key that may reveal. Text and buffers are sent as they are. */
export async function httpApiOf(dev) {
  const { url } = dev.hostFile().api;
  const { stdout } = await dev.cli(['api-keys', 'create', '--name', 'tests', '--role', 'admin', '--reveal', '--json']);
  const { id, key } = JSON.parse(stdout);

  async function call(method, path, body?, headers = {}) {
    const isRaw = typeof body === 'string' || Buffer.isBuffer(body);
    const response = await fetch(url + path, {
      method,
      headers: { authorization: `Bearer ${key}`, ...headers },
      body: isRaw ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type').endsWith('json');
    return { status: response.status, text, body: isJson ? JSON.parse(text) : text };
  }

  /** The body of a reply that must be a success. */
  async function ok(...request) {
    const { status, text, body } = await call(...request);
    expect(status, text).toBeLessThan(300);
    return body;
  }

  return { url, id, key, call, ok };
}
