import { on, once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openHost } from '../../cli/host.ts';
import { audit } from '../../shared/books/audit.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { Deframer, frame } from '../../shared/iso8583/framing.ts';
import { entrants } from '../conformance/entrants.ts';
import { acquirerScripts } from '../conformance/euronet-acquirer.ts';
import { connectivityScripts } from '../conformance/euronet-member.ts';
import { issueCard, linkOf, loadKeys, products } from '../conformance/issuer.ts';
import { openPeer } from '../conformance/peer.ts';
import { conformanceSuite } from '../conformance/suite.ts';
import { savedFile } from '../support/card-files.ts';
import { accountField, request } from '../support/central1.ts';
import { startDev } from '../support/host.ts';

let dev;
let host;

/** For the entrants that are dialled: the connection that the host will make, and what it sends there. */
const calls = new Map();

const chunksOf = (socket) => on(socket, 'data', { close: ['close'] });

async function listenFor(entrant) {
  const server = createServer({ noDelay: true });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const call = once(server, 'connection').then(([socket]) => {
    server.close();
    return { socket, chunks: chunksOf(socket) };
  });
  calls.set(entrant.name, call);
  const addresses = [{ host: '127.0.0.1', port: server.address().port }];
  return { ...linkOf(entrant), listen: undefined, dial: { addresses, echoEveryMs: 0, missedEchoes: 100 } };
}

// These mostly wait, so they come first and run beside the dialects' cases.
const running = () => ({ host, ports: dev.ports });
const connectivityLinks = await connectivityScripts(running);
const acquiring = await acquirerScripts(running);

beforeAll(async () => {
  const links = {};
  for (const entrant of entrants) links[entrant.name] = entrant.dialled ? await listenFor(entrant) : linkOf(entrant);
  Object.assign(links, connectivityLinks, acquiring.links);
  dev = await startDev({ config: { demo: true, links, routes: acquiring.routes, products } });
  const { table, vault, kmsKey } = openHost({ data: dev.dataDir });
  host = { table, vault: await vault(), kms: kmsKey('payment'), now: Date.now };
  await loadKeys(host, [...entrants, ...Object.keys(acquiring.links).map((name) => ({ name }))]);
});
afterAll(() => dev?.stop());

async function* framesFrom(chunks, framing) {
  const deframer = new Deframer(framing, 65_535);
  for await (const [chunk] of chunks) yield* deframer.push(chunk).filter((payload) => payload.length > 0);
}

async function call({ name }) {
  const socket = connect({ host: '127.0.0.1', port: dev.ports[name], noDelay: true });
  const chunks = chunksOf(socket);
  await once(socket, 'connect');
  return { socket, chunks };
}

/** The host speaks first. It signs on again if it is kept waiting, so later copies are passed over. */
async function acceptSignOn(entrant, wire) {
  const { dialect, receive, tell } = openPeer(entrant, host, wire);
  const signOn = await receive();
  expect(dialect.read(dialect.codec.pack(signOn)).request).toMatchObject({ kind: 'network', action: 'sign-on' });
  await tell(dialect.reply(signOn, { result: 'acknowledged' }, Date.now()));
  async function next() {
    const bytes = await wire.next();
    return dialect.read(bytes).request?.action === 'sign-on' ? next() : bytes;
  }
  return { ...wire, next };
}

async function connectTo(entrant) {
  const { framing } = compileLink({ settings: {}, ...linkOf(entrant) });
  const { socket, chunks } = await (calls.get(entrant.name) ?? call(entrant));
  const payloads = framesFrom(chunks, framing);
  const send = (payload) => socket.write(frame(framing, payload));
  const { frames, write } = (await entrant.session?.(payloads, send)) ?? { frames: payloads, write: send };
  const wire = {
    link: entrant.name,
    write,
    async next() {
      const { done, value } = await frames.next();
      if (done) throw new Error('the host closed the connection');
      return Buffer.from(value);
    },
    close: () => socket.destroy(),
  };
  return { host, wire: entrant.dialled ? await acceptSignOn(entrant, wire) : wire };
}

conformanceSuite(connectTo, { concurrent: true });

test('an operator enrols a member, who can then log in over central1', async () => {
  const entrant = entrants.find(({ name }) => name === 'central1');
  const { wire } = await connectTo(entrant);
  const peer = openPeer(entrant, host, wire);
  const members = (words, stdin) => dev.cli(['members', ...words], { stdin });
  const pan = await issueCard(host, { currency: '840', balanceMinor: 0n });
  const add = ['add', '5000000001-001-900000007', '--account', 'CHQ/1'];

  expect((await members(add, pan)).stderr).toContain('a new member needs a name');
  expect((await members([...add, '--name', 'Ann Lee'], pan)).stdout).toMatch(/5000000001-1-900000007 +Ann Lee/);
  const file = savedFile(`member,pan,account,description\n5000000001-1-900000007,${pan},CHQ/1,Daily`);
  expect((await members(['import', file])).stdout).toContain('1 account of 1 member imported');
  expect((await members(['set-code', '5000000001-1-900000007'], 'first123')).stdout).toMatch(/access code +temporary/);
  const reply = await peer.send(request('2600', '0901000', { 52: 'first123', 102: accountField(900_000_007) }));
  wire.close();

  expect(reply.fields).toMatchObject({ 39: '600', 44: '0700200000' });
  const { stdout } = await members(['list', '--json']);
  expect(JSON.parse(stdout)).toContainEqual(expect.objectContaining({ name: 'Ann Lee', records: [] }));
  expect(stdout).not.toContain(pan);
});

test('the balances and totals of all links agree with the journal', async () => {
  expect((await audit(host.table)).differences).toEqual([]);
});
