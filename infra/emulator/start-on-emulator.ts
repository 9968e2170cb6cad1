import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../shared/config/config.ts';
import { bundleFiles } from '../bundle.ts';
import { edgeFaults } from '../edge/links.ts';
import { edgeDrainMs } from '../local/crew.ts';
import { createFolders, type DataFolder, dataFolder, writeAtomically } from '../local/data-folder.ts';
import { partEnvironment } from '../local/environment.ts';
import type { HostFile, Listening } from '../local/host-file.ts';
import { acquireLock } from '../local/lock.ts';
import { checkApiPortFree, checkPortsFree, localUrl, withFirstPort, withPorts } from '../local/ports.ts';
import type { RunningHost, StartOptions } from '../local/start-host.ts';
import { supervise } from '../local/supervisor.ts';
import { refuse } from '../settings.ts';
import { deployToEmulator, forEmulator } from './deploy.ts';
import { startMiniStack } from './ministack.ts';
import { serveDeployedApi } from './serve-api.ts';

interface Session extends Omit<StartOptions, 'dataDir' | 'port'> {
  readonly signal: AbortSignal;
  readonly folder: DataFolder;
  /** `config` with the ports of this machine. */
  readonly localConfig: Config;
  /** Run last to first when the session ends. */
  readonly cleanUps: (() => unknown)[];
  fail(error: Error): void;
}

async function findEmulator({ endpoint, signal, notice, cleanUps, fail }: Session): Promise<string> {
  if (endpoint) {
    await fetch(endpoint, { signal: AbortSignal.any([signal, AbortSignal.timeout(30_000)]) }).catch(
      (cause: unknown) => {
        throw new Error(`nothing answers at ${endpoint}: start LocalStack there, or leave out --endpoint`, { cause });
      },
    );
    return endpoint;
  }
  notice('starting MiniStack, which forgets everything when it stops');
  const own = await startMiniStack({ signal });
  cleanUps.push(own.stop);
  void own.exited.then(() => fail(new Error(`MiniStack died:\n${own.logs().slice(-2_000)}`)));
  return own.endpoint;
}

async function bringUp(session: Session): Promise<Pick<RunningHost, 'listening' | 'api'>> {
  const { config, localConfig, folder, signal, notice, cleanUps } = session;
  const endpoint = await findEmulator(session);
  notice(`deploying to ${endpoint}`);
  const target = { endpoint, folder: join(folder.root, 'localstack'), signal };
  const { resources, imageFolder } = await deployToEmulator(config, target);

  const gateway = config.api && (await serveDeployedApi(config, endpoint, session));
  if (gateway) cleanUps.push(gateway.close);
  const api = gateway && { url: localUrl(gateway.port) };

  const endpoints = { dynamodb: endpoint, sqs: endpoint, kms: endpoint };
  function record(listening: Listening, pids: HostFile['pids']): void {
    // An edge that is restarted must come back on the ports that it picked.
    const host = {
      pid: process.pid,
      pids,
      config: withPorts(localConfig, listening),
      resources,
      endpoints,
      listening,
      api,
    };
    writeAtomically(folder.config, JSON.stringify(host.config));
    writeAtomically(folder.hostFile, JSON.stringify(host satisfies HostFile, null, 2));
  }
  record({}, {});
  await session.seed?.();
  signal.throwIfAborted();

  const env = {
    ...partEnvironment(process.env, endpoints),
    AUTHLINE_CONFIG: folder.config,
    AUTHLINE_RESOURCES: JSON.stringify(resources),
    AUTHLINE_DRAIN_MS: `${edgeDrainMs}`,
  };
  let listening: Listening = {};
  const edge = supervise({
    name: 'edge',
    logPath: folder.log('edge'),
    launch: () => ({ entry: join(imageFolder, bundleFiles.code), args: [], env }),
    canStart: () => true,
    notice,
    changed,
    gaveUp: session.fail,
  });
  function changed(): void {
    const pid = edge.pid();
    if (!signal.aborted) record(listening, pid === undefined ? {} : { edge: pid });
  }
  cleanUps.push(() => edge.stop(edgeDrainMs + 800));
  listening = (await edge.started).listening ?? {};
  changed();
  return { listening, api };
}

/** Deploys a host to an emulator and runs its edge here. If it rejects, nothing is left running. */
export async function startOnEmulator({ dataDir, port, ...options }: StartOptions): Promise<RunningHost> {
  if (options.store === 'sqlite') throw new Error('a deployment keeps its table in DynamoDB: leave out --store');
  if (options.apiPort !== undefined && !options.config.api)
    throw new Error('--api-port needs `api` in the configuration');
  const config = forEmulator(options.config);
  refuse(edgeFaults(config));
  const localConfig = port === undefined ? config : withFirstPort(config, port);
  const folder = dataFolder(dataDir);
  createFolders(folder);
  const unlock = await acquireLock(folder.lock('host'), 2_000);
  if (!unlock) throw new Error(`${dataDir} is in use by another host: stop it, or choose another --data`);

  const [stopping, failure] = [new AbortController(), new AbortController()];
  const signal = AbortSignal.any([stopping.signal, failure.signal, ...(options.signal ? [options.signal] : [])]);
  const cleanUps = [unlock, () => rmSync(folder.hostFile, { force: true })];
  const fail = (error: Error) => failure.abort(error);
  async function end(): Promise<void> {
    const { reason } = failure.signal;
    stopping.abort();
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
    if (reason) throw reason;
  }

  try {
    signal.throwIfAborted();
    await checkPortsFree(localConfig, 0);
    await checkApiPortFree(options.apiPort, 0);
    const addresses = await bringUp({ ...options, config, localConfig, folder, signal, cleanUps, fail });
    signal.throwIfAborted();
    const stopped = once(signal, 'abort').then(end);
    const stop = () => {
      stopping.abort();
      return stopped;
    };
    return { ...addresses, stop, stopped };
  } catch (error) {
    await end();
    throw error;
  }
}
