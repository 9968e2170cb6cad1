import { once } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { createServer, type Server, type Socket } from 'node:net';
import type { Config } from '../../shared/config/config.ts';
import type { Listening } from './host-file.ts';
import { waitFor } from './wait-for.ts';

export const loopback = '127.0.0.1';

/** Returns the port that the server got. */
export async function listen(server: Server, port: number, host = loopback): Promise<number> {
  await once(server.listen(port, host), 'listening');
  const address = server.address();
  if (address === null || typeof address === 'string') throw new Error('the server has no port');
  return address.port;
}

export const localUrl = (port: number | undefined): string => `http://${loopback}:${port}`;

/** `close` also ends the connections, whatever they are doing. */
export async function serveOnLoopback(server: HttpServer, port: number) {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  // The client should be the one to close an idle connection: the other way round races with its next call.
  server.keepAliveTimeout = 0;
  return {
    port: await listen(server, port),
    async close(): Promise<void> {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}

/** Rejects unless the port could be listened on just now. Port 0 finds one. */
export async function probePort(port: number, host = loopback): Promise<number> {
  const server = createServer((socket) => socket.destroy());
  const found = await listen(server, port, host);
  await once(server.close(), 'close');
  return found;
}

async function isFree(link: string, { host, port }: Listening[string]): Promise<boolean> {
  try {
    await probePort(port, host);
    return true;
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? error.code : error;
    if (code === 'EADDRINUSE') return false;
    throw new Error(`cannot listen on ${host}:${port} (${code}): change --port or links.${link}.listen`);
  }
}

const addressesOf = (config: Config) =>
  Object.entries(config.links).flatMap(([name, { listen }]) => (listen ? [{ name, listen }] : []));

export async function checkPortsFree(config: Config, patienceMs: number): Promise<void> {
  for (const [index, { name, listen }] of addressesOf(config).entries()) {
    if (await waitFor(() => isFree(name, listen), patienceMs)) continue;
    const setting = index === 0 ? '--port' : `links.${name}.listen.port`;
    throw new Error(`port ${listen.port} is in use: stop what listens on it, or choose another with ${setting}`);
  }
}

export async function checkApiPortFree(port: number | undefined, patienceMs: number): Promise<void> {
  if (!port || (await waitFor(() => probePort(port).then(Boolean, () => false), patienceMs))) return;
  throw new Error(`cannot listen on port ${port}: stop what listens on it, or choose another with --api-port`);
}

export function withPorts(config: Config, ports: Readonly<Record<string, { readonly port: number }>>): Config {
  const changed = structuredClone(config);
  for (const { name, listen } of addressesOf(changed)) listen.port = ports[name]?.port ?? listen.port;
  return changed;
}

export function withFirstPort(config: Config, port: number): Config {
  const [first] = addressesOf(config);
  if (!first) throw new Error('--port needs a link that listens, and the configuration has none');
  return withPorts(config, { [first.name]: { port } });
}
