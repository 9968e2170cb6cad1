import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { type ClientRequestArgs, Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { connect, isIP, Socket } from 'node:net';
import { connect as startTls } from 'node:tls';
import { addressFault, type Reach } from './destination.ts';

/** All that reaches the network, so that a test of the guard can replace it. */
export interface Network {
  resolve(host: string): Promise<string[]>;
  /** Connects to one of these addresses, and resolves no name. */
  connect(addresses: readonly string[], port: number): Socket;
  /** The authorities to trust, in place of Node's own. */
  readonly ca?: string;
}

export const systemNetwork: Network = {
  resolve: async (host) => (await lookup(host, { all: true, order: 'ipv4first' })).map(({ address }) => address),
  connect(addresses, port) {
    const found = addresses.map((address) => ({ address, family: isIP(address) }));
    // Node tries each address in turn only if it gets them from a look-up, so it is given a name that stands for them.
    return connect({
      host: 'checked.invalid',
      port,
      noDelay: true,
      autoSelectFamily: true,
      lookup: (_host, _options, done) => process.nextTick(done, null, found),
    });
  },
};

export class AddressRefused extends Error {}

const connectTimeoutMs = 15_000;

/** Most servers close an idle connection after a minute, and the agent heeds one that announces less. */
const pooling = { keepAlive: true, timeout: 50_000 };

/**
 * Agents that resolve a host once for each connection, check every address, and connect only to what they checked. A name
 * that later resolves to something else therefore gains nothing.
 */
export function guardedAgents(reach: Reach, network: Network): { http: HttpAgent; https: HttpAgent } {
  async function open({ host, port }: ClientRequestArgs, isSecure: boolean): Promise<Socket> {
    const name = host ?? '';
    const addresses = isIP(name) ? [name] : await network.resolve(name);
    if (addresses.length === 0) throw new Error('the host has no address');
    const fault = addresses.map((address) => addressFault(address, isSecure, reach)).find(Boolean);
    if (fault) throw new AddressRefused(fault);
    const socket = network.connect(addresses, Number(port));
    try {
      await once(socket, 'connect', { signal: AbortSignal.timeout(connectTimeoutMs) });
    } catch (error) {
      socket.destroy();
      throw error;
    }
    return isSecure
      ? startTls({ socket, host: name, servername: isIP(name) ? undefined : name, ca: network.ca })
      : socket;
  }

  function guard(agent: HttpAgent, isSecure: boolean): HttpAgent {
    agent.createConnection = (options, done) => {
      open(options, isSecure).then(
        (socket) => done?.(null, socket),
        (error: Error) => done?.(error, new Socket()),
      );
      return undefined;
    };
    return agent;
  }

  return { http: guard(new HttpAgent(pooling), false), https: guard(new HttpsAgent(pooling), true) };
}
