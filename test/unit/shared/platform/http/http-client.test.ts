import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { connect } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { systemNetwork } from '../../../../../shared/platform/http/guarded-agents.ts';
import { httpClient } from '../../../../../shared/platform/http/http-client.ts';
import { authority, issue } from '../../../../support/certificates.ts';

const altNames = [{ type: 2, value: 'hooks.example' }];
const certificate = await issue('hooks.example', { name: 'subjectAltName', altNames }, authority);
const publicAddress = '93.184.216.34';

/** Whatever address the client asks for, its connection goes to this test's own server on loopback. */
async function rig({ reach = 'public', isSecure = true, resolve = async () => [publicAddress], answer } = {}) {
  const [requests, dialled] = [[], []];
  async function listener(request, response) {
    requests.push({ url: request.url, headers: request.headers, body: (await request.toArray()).join('') });
    if (answer) answer(response, requests.length);
    else response.end('fine');
  }
  const server = (isSecure ? createSecureServer(certificate, listener) : createServer(listener)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = httpClient(reach, {
    ca: authority.cert,
    resolve,
    connect(addresses, port) {
      dialled.push([...addresses, port]);
      return connect(server.address().port, '127.0.0.1');
    },
  });
  onTestFinished(() => {
    client.close();
    server.close().closeAllConnections();
  });
  const post = (url = 'https://hooks.example/in', more = {}) =>
    client.post({ url, headers: { 'webhook-id': 'a' }, body: '{"é":1}', timeoutMs: 20_000, ...more });
  return { post, requests, dialled, port: server.address().port };
}

const internal = [
  ...['0.0.0.0', '10.1.2.3', '100.64.0.1', '127.0.0.1', '127.9.9.9', '169.254.0.7', '172.16.0.1', '192.168.1.1'],
  ...['192.0.0.8', '198.18.0.1', '224.0.0.1', '240.0.0.1', '255.255.255.255'],
  ...['::', '::1', 'fe80::1', 'fec0::1', 'fc00::1', 'fd12::1', 'ff02::1', '::ffff:10.0.0.1', '::ffff:93.184.216.34'],
  ...['::a00:1', '64:ff9b::a00:1', '64:ff9b:1::1', '2002:a00:1::', '2001::1', '2001:db8::1'],
];

describe('on a deployment', () => {
  it('a post goes to the address that was checked, over one connection', async () => {
    let lookups = 0;
    const resolve = async () => (lookups++ === 0 ? [publicAddress, '2606:2800:220:1::1'] : ['10.0.0.1']);
    const { post, requests, dialled } = await rig({ resolve });

    expect(await post()).toMatchObject({ kind: 'answered', status: 200, body: 'fine' });
    expect(await post()).toMatchObject({ kind: 'answered', status: 200 });
    expect(dialled).toEqual([[publicAddress, '2606:2800:220:1::1', 443]]);
    expect(requests[0]).toMatchObject({
      body: '{"é":1}',
      headers: { host: 'hooks.example', 'webhook-id': 'a', 'content-type': 'application/json', 'content-length': '8' },
    });
  });

  it('no connection is made to an internal address, be it literal, resolved, or one among public ones', async () => {
    let found = [];
    const { post, dialled } = await rig({ resolve: async () => found });
    const refused = { kind: 'refused', reason: 'the address is not a public one' };

    for (const address of internal) {
      expect(await post(`https://${address.includes(':') ? `[${address}]` : address}/`), address).toEqual(refused);
      for (found of [[address], [publicAddress, address]]) expect(await post(), address).toEqual(refused);
    }
    for (const host of ['2130706433', '0x7f.1', '0177.0.0.1', '127.1', 'localhost', 'a.localhost.']) {
      expect(await post(`https://${host}/`), host).toEqual(refused);
    }
    expect(dialled).toEqual([]);
  });

  it('a name that turns internal is refused at the next connection', async () => {
    const found = [[publicAddress], ['10.0.0.1']];
    const answer = (response) => response.setHeader('connection', 'close').end();
    const { post, dialled } = await rig({ resolve: async () => found.shift(), answer });

    expect([(await post()).kind, (await post()).kind]).toEqual(['answered', 'refused']);
    expect(dialled).toHaveLength(1);
  });

  it.each(['http://hooks.example/', 'http://127.0.0.1/', 'ftp://hooks.example/', 'https://a:b@hooks.example/', 'x'])(
    '%s is refused',
    async (url) => {
      const { post, dialled } = await rig();

      expect((await post(url)).kind).toBe('refused');
      expect(dialled).toEqual([]);
    },
  );

  it('a certificate for another name gets no request', async () => {
    const { post, requests } = await rig();
    const failed = { kind: 'failed', reason: 'the connection failed (ERR_TLS_CERT_ALTNAME_INVALID)' };

    expect(await post('https://other.example/')).toEqual(failed);
    expect(await post(`https://${publicAddress}/`)).toEqual(failed);
    expect(requests).toEqual([]);
  });
});

describe('on a local host', () => {
  it('HTTP goes to loopback and nowhere else', async () => {
    const found = [['127.0.0.1', '::1'], ['10.0.0.1']];
    const { post, dialled } = await rig({ reach: 'local', isSecure: false, resolve: async () => found.shift() });
    const kinds = [];
    for (const host of ['localhost:81', 'localhost:82', '[::1]:83', '10.0.0.1', publicAddress, 'hooks.example']) {
      kinds.push((await post(`http://${host}/`)).kind);
    }

    expect(kinds).toEqual(['answered', 'refused', 'answered', 'refused', 'refused', 'refused']);
    expect(dialled).toEqual([
      ['127.0.0.1', '::1', 81],
      ['::1', 83],
    ]);
  });

  it("the system's connector goes on to the next address", async () => {
    const { port } = await rig();
    const socket = systemNetwork.connect(['127.0.0.2', '127.0.0.1'], port);
    await once(socket, 'connect');

    expect(socket.remoteAddress).toBe('127.0.0.1');
    socket.destroy();
  });
});

describe('a post', () => {
  it('follows no redirect', async () => {
    const { post, requests } = await rig({ answer: (response) => response.writeHead(307, { location: '/b' }).end() });

    expect(await post()).toMatchObject({ kind: 'answered', status: 307 });
    expect(requests.map(({ url }) => url)).toEqual(['/in']);
  });

  it('stops reading a response that is too long, even one that never ends', async () => {
    const { post } = await rig({ answer: (response) => response.write('x'.repeat(101)) });

    expect(await post(undefined, { mostResponseBytes: 100 })).toMatchObject({ status: 200, body: undefined });
  });

  it.each([
    ['the look-up', { resolve: () => new Promise(() => {}) }],
    ['the response', { answer: () => {} }],
    ['the end of the response', { answer: (response) => response.write('x') }],
  ])('times out waiting for %s', async (_, setup) => {
    const { post } = await rig(setup);

    expect((await post(undefined, { timeoutMs: 100 })).kind).toBe('timed-out');
  });

  it('is sent again if a kept connection turns out closed, but not if a new one is', async () => {
    const answer = (response, count) => ([1, 3].includes(count) ? response.end() : response.socket.destroy());
    const { post, requests } = await rig({ answer });

    expect([(await post()).kind, (await post()).kind, (await post()).kind]).toEqual(['answered', 'answered', 'failed']);
    expect(requests).toHaveLength(5);
  });

  it('fails if its response is cut short, or its host has no address', async () => {
    const cut = await rig({ answer: (response) => response.write('x', () => response.socket.destroy()) });
    const unknown = await rig({ resolve: () => Promise.reject(Object.assign(new Error(), { code: 'ENOTFOUND' })) });

    expect((await cut.post()).kind).toBe('failed');
    expect(await unknown.post()).toEqual({ kind: 'failed', reason: 'the connection failed (ENOTFOUND)' });
  });
});
