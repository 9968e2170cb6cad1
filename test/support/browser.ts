import { gatewayHandler } from '../../api/gateway-handler.ts';

/** Calls an API of `apiOf` as the console's page does through API Gateway, and keeps the cookies that it is given. */
export function browserAt(api, host = 'console.example.com', jar = new Map()) {
  const handler = gatewayHandler({ config: {}, log: { flush() {} } }, api.serve);

  /** A header that is given as undefined is left out. */
  async function call(method, url, body?, more = {}) {
    const [rawPath, rawQueryString] = url.split('?');
    const given = { host, 'sec-fetch-site': 'same-origin', 'x-authline-console': '1', ...more };
    const { statusCode, headers, cookies, ...result } = await handler({
      rawPath,
      rawQueryString,
      headers: Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
      cookies: [...jar].map((pair) => pair.join('=')),
      requestContext: { http: { method, sourceIp: '192.0.2.7' } },
      body: JSON.stringify(body),
    });
    for (const [, name, value] of cookies.map((cookie) => /^([^=]+)=([^;]*)/.exec(cookie))) {
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    const bytes = Buffer.from(result.body, result.isBase64Encoded ? 'base64' : 'utf8');
    const isJson = headers['content-type']?.endsWith('json') && bytes.length > 0;
    return { status: statusCode, headers, cookies, bytes, body: isJson ? JSON.parse(result.body) : result.body };
  }

  return { jar, call, caller: async () => (await call('GET', '/v1/session')).body.caller };
}
