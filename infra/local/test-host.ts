import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import * as z from 'zod';
import { type ApiClient, createClient } from '../../api/client.ts';
import { entryPath } from './entry-path.ts';
import { hostFileName, hostFileSchema } from './host-file.ts';

export interface TestHostOptions {
  /** The path of a configuration file. @default the demo issuer */
  readonly config?: string;
  /** In place of `config`: the demo issuer in this dialect, by its name or its file's path. */
  readonly dialect?: string;
  /** Where the table is kept. `dynamodb` is DynamoDB Local, which needs Java. @default 'sqlite' */
  readonly store?: 'sqlite' | 'dynamodb';
}

export interface TestHost {
  /** Of the first link that listens, on 127.0.0.1. */
  readonly port: number;
  /** Where the HTTP API is served. */
  readonly apiUrl: string;
  /** Calls it with a key that may do everything, which is made at the first call. */
  readonly client: ApiClient;
  /** Takes the text of a card file. */
  importCards(csv: string): Promise<void>;
  /** Runs an operator's command against this host, as in `run('totals', '--json')`, and gives what it printed. */
  run(...args: string[]): Promise<string>;
  /** `input` is what the command reads from stdin, such as a key's components, one a line. Without it, stdin is empty. */
  run(...args: [...words: string[], options: { readonly input: string }]): Promise<string>;
  /** Stops the host and deletes its data. */
  stop(): Promise<void>;
}

// Compiled, the package may be running under an older Node, which its launcher makes up for.
const command = import.meta.filename.endsWith('.ts') ? entryPath('cli/main.ts') : entryPath('../bin/authline.js');

/** A host whose API is never called does not wait for a key to be made. */
function lateClient(url: string, run: (...words: string[]) => Promise<string>): ApiClient {
  const client = createClient({ url, key: '' });
  let created: Promise<string> | undefined;
  client.use({
    async onRequest({ request }) {
      if (request.headers.get('authorization') !== 'Bearer') return;
      created ??= run('api-keys', 'create', '--name', 'test', '--role', 'admin', '--reveal', '--json');
      const { key } = z.object({ key: z.string() }).parse(JSON.parse(await created));
      request.headers.set('authorization', `Bearer ${key}`);
    },
  });
  return client;
}

/** Starts `authline dev` on a free port and an empty data folder, and resolves once it takes traffic. */
export async function startTestHost({ config, dialect, store }: TestHostOptions = {}): Promise<TestHost> {
  const data = mkdtempSync(join(tmpdir(), 'authline-'));
  const flags = [
    '--data',
    data,
    '--port',
    '0',
    '--api-port',
    '0',
    ...(config === undefined ? [] : ['--config', config]),
  ];
  if (dialect !== undefined) flags.push('--dialect', dialect);
  if (store !== undefined) flags.push('--store', store);
  const dev = spawn(process.execPath, [command, 'dev', ...flags], { stdio: ['ignore', 'pipe', 'pipe', 'ipc'] });
  const ended = once(dev, 'close').then(() => rmSync(data, { recursive: true, force: true, maxRetries: 5 }));
  let complaints = '';
  dev.stderr?.on('data', (text) => {
    complaints = `${complaints}${text}`.slice(-4_000);
  });
  await new Promise<void>((resolve, reject) => {
    if (dev.stdout) createInterface(dev.stdout).on('line', (line) => line.startsWith('ready') && resolve());
    ended.then(() => reject(new Error(`the host did not start:\n${complaints}`)), reject);
  });

  const host = hostFileSchema.parse(JSON.parse(readFileSync(join(data, hostFileName), 'utf8')));
  const [first] = Object.keys(host.config.links).flatMap((link) => host.listening[link] ?? []);
  async function run(...args: (string | { readonly input: string })[]): Promise<string> {
    const words = args.filter((each) => typeof each === 'string');
    const running = promisify(execFile)(process.execPath, [command, ...words, '--data', data], { maxBuffer: 2 ** 28 });
    // A command may end without reading its input.
    running.child.stdin?.on('error', () => {}).end(args.find((each) => typeof each !== 'string')?.input);
    return (await running).stdout;
  }
  const apiUrl = host.api?.url ?? '';
  return {
    port: first?.port ?? 0,
    apiUrl,
    client: lateClient(apiUrl, run),
    run,
    async importCards(csv) {
      const file = join(mkdtempSync(join(data, 'import-')), 'cards.csv');
      writeFileSync(file, csv);
      await run('cards', 'import', file);
    },
    stop() {
      dev.kill('SIGTERM');
      return ended;
    },
  };
}
