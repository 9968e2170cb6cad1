import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as z from 'zod';
import { runningHost } from '../../cli/running-host.ts';
import { dataFolder } from '../../infra/local/data-folder.ts';
import { openDatabase } from '../../infra/local/sqlite/database.ts';
import { writeIpm } from '../../shared/clearing/ipm/write-ipm.ts';
import { type DevCommand, withDevCommand } from '../dev-command.ts';
import { heldSales } from '../held-sales.ts';
import { atLeast, atMost, type Row } from '../measure.ts';
import { cpuSeconds, megabytes, processTree } from '../processes.ts';

const loadSchema = z.object({
  perSecond: z.number(),
  verdicts: z.record(z.string(), z.number()),
  latencyMs: z.object({ p99: z.number() }),
});

const cpuOf = ({ pid }: DevCommand) => processTree(pid).reduce((sum, each) => sum + cpuSeconds(each), 0);

async function untilPublished({ data }: DevCommand): Promise<void> {
  using database = openDatabase(dataFolder(data).table);
  while (database.prepare('SELECT 1 FROM stream LIMIT 1').get()) await setTimeout(200);
}

/** Gives the import of a file with a presentment for each of so many new holds. */
async function prepare(dev: DevCommand, count: number) {
  const records = await heldSales(dev.data, count);
  const file = join(dev.data, 'clearing.ipm');
  await writeFile(file, writeIpm({ networkFileId: '1', isTest: true }, records, { encoding: 'ebcdic', blocked: true }));
  await untilPublished(dev);
  const allMatched = z.object({ files: z.tuple([z.object({ outcomes: z.object({ matched: z.literal(count) }) })]) });
  return async () => void allMatched.parse(await dev.run('clearing', 'import', file));
}

function functionsPeakMb({ data }: DevCommand): number {
  const pid = runningHost(data)?.pids.functions;
  if (pid === undefined) throw new Error('the functions are not running');
  return megabytes(pid, 'VmHWM');
}

const timeImport = (count: number) =>
  withDevCommand('sqlite', async (dev) => {
    const run = await prepare(dev, count);
    const [startMs, cpuBefore] = [performance.now(), cpuOf(dev)];
    await run();
    const seconds = (performance.now() - startMs) / 1_000;
    await untilPublished(dev);
    return { seconds, cpuMs: ((cpuOf(dev) - cpuBefore) * 1_000) / count, peakMb: functionsPeakMb(dev) };
  });

/** A purchase that misses its deadline is not approved. */
const purchases = (records: number) =>
  withDevCommand('sqlite', async (dev) => {
    const load = async (...words: string[]) => loadSchema.parse(await dev.run('load', ...words));
    await load('--seconds', '4', '--timeout', '30000');
    const { perSecond } = await load('--seconds', '6', '--timeout', '30000');
    const run = await prepare(dev, records);
    const [{ verdicts, latencyMs }] = await Promise.all([load('--seconds', '8', '--rate', '50'), run()]);
    const { '00 Approved': approved = 0, ...others } = verdicts;
    return {
      perSecond,
      approved,
      p99Ms: latencyMs.p99,
      failed: Object.values(others).reduce((sum, each) => sum + each, 0),
    };
  });

export async function measure(few = 10_000): Promise<Row[]> {
  const many = 10 * few;
  const [small, large, live] = [await timeImport(few), await timeImport(many), await purchases(few / 2)];
  const rate = many / large.seconds;
  return [
    {
      title: '`authline clearing import` on SQLite',
      figures: [
        { name: `${few} presentments of holds`, unit: 's', value: small.seconds },
        { name: `${many} presentments of holds`, unit: 's', value: large.seconds },
        { name: 'presentments', unit: '/s', value: rate },
        { name: "the host's CPU time a presentment", unit: 'ms', value: large.cpuMs },
        { name: `the functions' peak memory at ${few}`, unit: 'MB', value: small.peakMb },
        { name: `the functions' peak memory at ${many}`, unit: 'MB', value: large.peakMb },
        { name: 'purchases, with no import', unit: '/s', value: live.perSecond },
        { name: 'purchases approved beside an import', unit: '', value: live.approved },
        { name: 'their p99', unit: 'ms', value: live.p99Ms },
      ],
      checks: [
        atMost('times as long for ten times the records', large.seconds / small.seconds, 11),
        atLeast('times the rate of purchases', rate / live.perSecond, 2),
        atMost('purchases that failed or missed their deadline beside an import', live.failed, 0),
      ],
    },
  ];
}
