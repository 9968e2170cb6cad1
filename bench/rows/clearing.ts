import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import * as z from 'zod';
import { openHost } from '../../cli/host.ts';
import { operationPorts } from '../../cli/operation-ports.ts';
import { dataFolder } from '../../infra/local/data-folder.ts';
import { openDatabase } from '../../infra/local/sqlite/database.ts';
import { writeIpm } from '../../shared/clearing/ipm/write-ipm.ts';
import { type DevCommand, withDevCommand } from '../dev-command.ts';
import { heldSales } from '../held-sales.ts';
import { atLeast, atMost, type Row } from '../measure.ts';
import { cpuSeconds, megabytes, processTree } from '../processes.ts';

const [few, many] = [10_000, 100_000];

const loadSchema = z.object({ perSecond: z.number(), verdicts: z.record(z.string(), z.number()) });

const cpuOf = ({ pid }: DevCommand) => processTree(pid).reduce((sum, each) => sum + cpuSeconds(each), 0);

async function untilPublished({ data }: DevCommand): Promise<void> {
  using database = openDatabase(dataFolder(data).table);
  while (database.prepare('SELECT 1 FROM stream LIMIT 1').get()) await setTimeout(200);
}

/** Gives the import of a file with a presentment for each of so many new holds. */
async function prepare(dev: DevCommand, count: number) {
  const records = await heldSales(operationPorts(openHost({ data: dev.data })), count);
  const file = join(dev.data, 'clearing.ipm');
  await writeFile(file, writeIpm({ networkFileId: '1', isTest: true }, records, { encoding: 'ebcdic', blocked: true }));
  await untilPublished(dev);
  const allMatched = z.object({ files: z.tuple([z.object({ outcomes: z.object({ matched: z.literal(count) }) })]) });
  return async () => void allMatched.parse(await dev.run('clearing', 'import', file));
}

export const timeImport = (count: number) =>
  withDevCommand('sqlite', async (dev) => {
    const run = await prepare(dev, count);
    const [startMs, cpuBefore] = [performance.now(), cpuOf(dev)];
    await run();
    const peakMb = Math.max(...processTree(dev.pid).map((pid) => megabytes(pid, 'VmHWM')));
    return {
      seconds: (performance.now() - startMs) / 1_000,
      cpuMs: ((cpuOf(dev) - cpuBefore) * 1_000) / count,
      peakMb,
    };
  });

export const purchases = () =>
  withDevCommand('sqlite', async (dev) => {
    const load = async (...words: string[]) => loadSchema.parse(await dev.run('load', ...words));
    await load('--seconds', '5', '--timeout', '30000');
    const { perSecond } = await load('--seconds', '10', '--timeout', '30000');
    const run = await prepare(dev, few);
    const [{ verdicts }] = await Promise.all([load('--seconds', '10', '--rate', '50'), run()]);
    const { '00 Approved': _, ...others } = verdicts;
    return { perSecond, failed: Object.values(others).reduce((sum, each) => sum + each, 0) };
  });

export async function measure(): Promise<Row[]> {
  const [small, large, live] = [await timeImport(few), await timeImport(many), await purchases()];
  const rate = many / large.seconds;
  return [
    {
      title: '`authline clearing import` on SQLite',
      figures: [
        { name: `${few} presentments of holds`, unit: 's', value: small.seconds },
        { name: `${many} presentments of holds`, unit: 's', value: large.seconds },
        { name: 'presentments', unit: '/s', value: rate },
        { name: "the host's CPU time a presentment", unit: 'ms', value: large.cpuMs },
        { name: 'peak memory of its largest process', unit: 'MB', value: large.peakMb },
        { name: 'purchases, with no import', unit: '/s', value: live.perSecond },
      ],
      checks: [
        atMost('times as long for ten times the records', large.seconds / small.seconds, 11),
        atLeast('times the rate of purchases', rate / live.perSecond, 2),
        atMost('purchases that failed beside an import', live.failed, 0),
      ],
    },
  ];
}
