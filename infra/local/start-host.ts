import { existsSync, rmSync } from 'node:fs';
import type { Config } from '../../shared/config/config.ts';
import { type Crew, createCrew, edgeDrainMs } from './crew.ts';
import { createFolders, type DataFolder, dataFolder, namePrefix, writeAtomically } from './data-folder.ts';
import { checkDecisionServices } from './decision-services.ts';
import { partEnvironment } from './environment.ts';
import type { HostFile, Listening, StoreName } from './host-file.ts';
import { checkJava } from './java.ts';
import { acquireLock } from './lock.ts';
import { checkApiPortFree, checkPortsFree, localUrl, withFirstPort, withPorts } from './ports.ts';
import { chooseStore } from './stores/choose-store.ts';
import type { StoreSetting, Stores } from './stores/stores.ts';

export interface StartOptions {
  readonly dataDir: string;
  readonly config: Config;
  /** Overrides that of the first link that listens. 0 picks a free one. */
  readonly port?: number;
  /** By default 8580, or a free port if that is taken. 0 picks a free one. */
  readonly apiPort?: number;
  /** An emulator whose SQS, DynamoDB and KMS are used in place of our own. */
  readonly endpoint?: string;
  /** Where the table is kept. By default where the folder has it, and in a new folder SQLite. */
  readonly store?: StoreName;
  /** Runs once `host.json` is written, before the links open. */
  readonly seed?: () => Promise<void>;
  /** Stops the host. If it is still starting, `startHost` rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Is told of warnings, errors and restarts, a line at a time. */
  readonly notice: (text: string) => void;
}

export interface RunningHost {
  readonly listening: Listening;
  readonly api?: HostFile['api'];
  stop(): Promise<void>;
  /** Settles once nothing is left running. Rejects if the host stopped because a part kept dying. */
  readonly stopped: Promise<void>;
}

type HostState = Omit<HostFile, 'pid' | 'pids'>;

// A host that was killed a moment ago may still hold its lock and its ports.
const lockPatienceMs = 2_000;

// Each is loaded only if it is used, since the SDK takes longer to load than SQLite takes to start.
async function startStores({ endpoint, store }: StartOptions, setting: StoreSetting): Promise<Stores> {
  if (endpoint) return (await import('./stores/dynamodb.ts')).useEmulator(endpoint, setting);
  if (chooseStore(setting.folder, store) === 'sqlite')
    return (await import('./stores/embedded.ts')).startEmbedded(setting);
  return (await import('./stores/dynamodb.ts')).startDynamoDbLocal(setting);
}

async function bringUp(crew: Crew, folder: DataFolder, options: StartOptions, record: (state: HostState) => void) {
  const { config, notice } = options;
  const prefix = namePrefix(folder);
  const { endpoints, queues, kmsKeys, ...stores } = await startStores(options, { crew, folder, prefix, notice });
  const resources = { table: prefix, replyQueuePrefix: `${prefix}-edge-`, queues, kmsKeys, isLocal: true };
  const env = {
    ...partEnvironment(process.env, endpoints),
    AUTHLINE_CONFIG: folder.config,
    AUTHLINE_RESOURCES: JSON.stringify(resources),
    AUTHLINE_TABLE_FILE: endpoints.dynamodb ? undefined : folder.table,
    AUTHLINE_API_PORT: options.apiPort?.toString(),
    AUTHLINE_TASK_NAME: 'dev',
    AUTHLINE_DRAIN_MS: `${edgeDrainMs}`,
  };
  writeAtomically(folder.config, JSON.stringify(config));
  const functionsStarted = crew.start('functions', env, stores.nodeFlags?.functions);

  await stores.provisionTable();
  record({ config, resources, endpoints, listening: {} });
  await Promise.all([stores.warmTable?.(), options.seed?.()]);
  crew.startPolling();
  const [{ listening = {} }, { port }] = await Promise.all([
    crew.start('edge', env, stores.nodeFlags?.edge),
    functionsStarted,
  ]);

  // An edge that is restarted must come back on the ports that it picked.
  const settled = withPorts(config, listening);
  writeAtomically(folder.config, JSON.stringify(settled));
  const addresses = { listening, api: { url: localUrl(port) } };
  record({ config: settled, resources, endpoints, ...addresses });
  return addresses;
}

/** Checks all that can be checked before a process is started. Returns the way to give the folder up. */
async function claim(
  folder: DataFolder,
  { config, endpoint, store, dataDir, apiPort }: StartOptions,
): Promise<() => void> {
  if (endpoint && store === 'sqlite') throw new Error("--endpoint uses the emulator's DynamoDB: leave out --store");
  checkDecisionServices(config, partEnvironment(process.env));
  createFolders(folder);
  const unlock = await acquireLock(folder.lock('host'), lockPatienceMs);
  if (!unlock) throw new Error(`${dataDir} is in use by another \`authline dev\`: stop it, or choose another --data`);
  const release = () => {
    rmSync(folder.hostFile, { force: true });
    unlock();
  };
  try {
    const wasKilled = existsSync(folder.hostFile);
    rmSync(folder.hostFile, { force: true });
    await checkPortsFree(config, wasKilled ? edgeDrainMs : 0);
    await checkApiPortFree(apiPort, wasKilled ? edgeDrainMs : 0);
    if (!endpoint && chooseStore(folder, store) === 'dynamodb') await checkJava();
    return release;
  } catch (error) {
    release();
    throw error;
  }
}

/** Runs the whole pipeline on this machine. Resolves once it takes traffic; if it rejects, nothing is left running. */
export async function startHost(given: StartOptions): Promise<RunningHost> {
  const { port, signal, notice } = given;
  const options = port === undefined ? given : { ...given, config: withFirstPort(given.config, port) };
  const folder = dataFolder(options.dataDir);
  const release = await claim(folder, options);

  const end = Promise.withResolvers<void>();
  let state: HostState | undefined;
  let ending = false;
  function record(next = state): void {
    state = next;
    if (ending || !state) return;
    writeAtomically(folder.hostFile, JSON.stringify({ pid: process.pid, pids: crew.pids(), ...state }, null, 2));
  }
  const crew = createCrew(folder, { notice, changed: record, gaveUp: end.reject });
  const stopped = end.promise.finally(async () => {
    ending = true;
    await crew.stop();
    release();
  });
  const stop = () => {
    end.resolve();
    return stopped;
  };

  try {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => end.resolve());
    const interrupted = stopped.then(() => Promise.reject(signal?.reason));
    return { ...(await Promise.race([bringUp(crew, folder, options, record), interrupted])), stop, stopped };
  } catch (error) {
    await stop().catch(() => {});
    signal?.throwIfAborted();
    throw error;
  }
}
