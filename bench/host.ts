import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadCards, purchasesOver } from '../cli/demo/load-cards.ts';
import { seedDemo } from '../cli/demo/seed.ts';
import { type Host, openHost } from '../cli/host.ts';
import { runningHost } from '../cli/running-host.ts';
import { openTerminal } from '../cli/terminal-options.ts';
import type { HostFile, StoreName } from '../infra/local/host-file.ts';
import { startHost } from '../infra/local/start-host.ts';
import { type LoadResult, type Pace, runLoad } from '../infra/test-terminal/load.ts';
import type { Terminal } from '../infra/test-terminal/terminal.ts';
import type { Config } from '../shared/config/config.ts';
import { parseConfig } from '../shared/config/read-config.ts';
import { importCards } from '../shared/operations/cards/import-cards.ts';
import { benchConfig } from './config.ts';

export interface BenchHost {
  /** The data folder. */
  readonly data: string;
  readonly host: Host;
  readonly file: HostFile;
  readonly terminal: Terminal;
  /** Makes sure that there are so many cards, and gives purchases over them. */
  purchases(cards: number): Promise<(index: number) => Promise<string>>;
}

/** Runs `work` against a fresh `authline dev` of the demo issuer. */
export async function withHost<T>(
  mode: Config['mode'],
  work: (bench: BenchHost) => Promise<T>,
  store: StoreName = 'dynamodb',
): Promise<T> {
  const data = mkdtempSync(join(tmpdir(), 'authline-bench-'));
  const config = parseConfig({ ...benchConfig, mode }, 'the benchmark');
  const seed = () => seedDemo(openHost({ data }));
  const running = await startHost({
    dataDir: data,
    config,
    port: 0,
    store,
    signal: new AbortController().signal,
    notice() {},
    seed,
  });
  const terminals: Terminal[] = [];
  try {
    const connect = () => openTerminal({ data, timeout: 30_000 });
    const [host, file, terminal] = [openHost({ data }), runningHost(data), await connect()];
    terminals.push(terminal, await connect(), await connect(), await connect());
    if (!file) throw new Error('the host is not running');
    const purchases = async (cards: number) => {
      await importCards(loadCards(cards), { table: host.table, vault: await host.vault(), nowMs: Date.now() });
      return purchasesOver(terminals, cards);
    };
    return await work({ data, host, file, terminal, purchases });
  } finally {
    for (const terminal of terminals) terminal.close();
    await running.stop();
    rmSync(data, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A load that fails unless every request was approved, so that no figure counts shed requests. */
export async function approvedLoad(
  request: (index: number) => Promise<string>,
  pace: Pace,
  seconds: number,
): Promise<LoadResult> {
  const result = await runLoad(request, { pace, seconds });
  if (Object.keys(result.verdicts).some((verdict) => !verdict.startsWith('00'))) {
    throw new Error(`not every request was approved: ${JSON.stringify(result.verdicts)}`);
  }
  return result;
}
