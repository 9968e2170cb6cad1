import { type Command, Option } from 'commander';
import { defaultDataDir, type Listening } from '../infra/local/host-file.ts';
import type { RunningHost, StartOptions } from '../infra/local/start-host.ts';
import { stopSignal } from '../infra/local/stop-signal.ts';
import type { Config, ConfigInput } from '../shared/config/config.ts';
import { shownName } from '../shared/config/stored-names.ts';
import { printableLines } from '../shared/platform/printable.ts';
import type { ServeOptions } from './serve-options.ts';

/** A way to run a host on this machine. */
export interface Runner {
  start(options: StartOptions): Promise<RunningHost>;
  /** What it adds to the demo issuer's configuration. */
  readonly demo?: Partial<ConfigInput>;
}

export interface DevOptions extends ServeOptions {
  readonly dialect?: string;
  /** Samples will be sent, so a demo host needs their terminal and members whatever its configuration. */
  readonly forSamples?: boolean;
}

export const withDialectOption = (command: Command): Command =>
  command.addOption(
    new Option('--dialect <name|file>', 'serve the demo issuer in this dialect (default: iso87-ascii)').conflicts(
      'config',
    ),
  );

// Modules load on demand, so that a signal is heard while the AWS SDK loads and `--help` does not wait.
export const devRunner: Runner = {
  start: async (options) => (await import('../infra/local/start-host.ts')).startHost(options),
};

async function configOf(runner: Runner, { config: file, dialect, upstream }: DevOptions): Promise<Config> {
  const { parseConfig, readConfigFile } = await import('../shared/config/read-config.ts');
  const { demoConfig, demoConfigIn, withUpstream } = await import('../shared/config/demo.ts');
  const { dialectOrFile } = await import('../shared/dialects/engine/dialect-file.ts');
  const demo = dialect === undefined ? demoConfig : demoConfigIn(dialectOrFile(dialect));
  const own = file === undefined ? parseConfig({ ...demo, ...runner.demo }, 'the demo issuer') : readConfigFile(file);
  return upstream ? parseConfig(withUpstream(own, upstream), '--upstream') : own;
}

const notice = (text: string) => process.stderr.write(`authline: ${printableLines(text)}\n`);

const shellWord = (text: string) => (/^[\w./:\\-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** The flag that leads another command to this host, after a space, unless none is needed. */
export const dataFlag = (data: string): string => (data === defaultDataDir ? '' : ` --data ${shellWord(data)}`);

/** Stops at a name in use that has gone, migrates old data, loads what a demo host starts with, and warns of missing keys. */
async function prepare({ data, dialect, forSamples }: DevOptions): Promise<void> {
  const [{ seedDemo, seedPeers }, { openHost }, { missingKeys }, { adoptNames, namesOf }] = await Promise.all([
    import('./demo/seed.ts'),
    import('./host.ts'),
    import('./missing-keys.ts'),
    import('../shared/operations/names/adopt-names.ts'),
  ]);
  const host = openHost({ data });
  for (const warning of await adoptNames(host.table, namesOf(host.config))) notice(`warning: ${warning}`);
  await (await import('./migrate-at-start.ts')).migrateAtStart(host, notice);
  if (host.config.demo) await seedDemo(host);
  if (host.config.demo && (forSamples || dialect !== undefined)) await seedPeers(host);
  for (const warning of await missingKeys(host, dataFlag(data))) notice(`warning: ${warning}`);
}

async function start(runner: Runner, options: DevOptions, signal: AbortSignal): Promise<RunningHost> {
  const { data, port, apiPort, endpoint, store } = options;
  const config = await configOf(runner, options);
  const leniency = (await import('../shared/config/checks.ts')).leniencyWarning(config);
  if (leniency) notice(`warning: ${leniency}`);
  const host = await runner.start({
    dataDir: data,
    config,
    port,
    apiPort,
    endpoint,
    store,
    signal,
    notice,
    seed: () => prepare(options),
  });
  const listening = Object.entries(host.listening).map(([link, address]) => [shownName(config.links, link), address]);
  return { ...host, listening: Object.fromEntries(listening) };
}

const describe = (listening: Listening): string =>
  Object.entries(listening)
    .map(([link, { host, port }]) => ` ${host.includes(':') ? `[${host}]` : host}:${port} (${link})`)
    .join(',');

async function showConsoleLink({ data }: DevOptions): Promise<void> {
  process.stdout.write(await (await import('./console-link.ts')).consoleLines(data));
}

/** Runs a host until the user stops it. */
export async function serve(runner: Runner, options: DevOptions, whenReady?: () => Promise<void>): Promise<void> {
  const signal = stopSignal();
  // Whoever waited for `ready` may have stopped reading.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  let host: RunningHost | undefined;
  try {
    host = await start(runner, options, signal);
    const { listening, api } = host;
    const lines = [`ready${describe(listening)}`, ...(api ? [`api ${api.url}`] : [])];
    process.stdout.write(`${options.json ? JSON.stringify({ ready: true, listening, api }) : lines.join('\n')}\n`);
    // Programs read the lines above, and get no others.
    if (api && !whenReady && !options.json && process.stdout.isTTY) await showConsoleLink(options);
    await Promise.race([whenReady?.(), host.stopped]);
    await host.stopped;
  } catch (error) {
    await host?.stop();
    if (!signal.aborted) throw error;
  } finally {
    // A call to an emulator that does not answer must not hold up the exit.
    setTimeout(() => process.exit(), 300).unref();
  }
}
