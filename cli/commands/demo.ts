import type { Command } from 'commander';
import { consoleLines } from '../console-link.ts';
import { nextAtc } from '../demo/atc.ts';
import { runIssuingTour } from '../demo/issuing-tour.ts';
import { samplesOf } from '../demo/samples.ts';
import { runTour } from '../demo/tour.ts';
import { performOn } from '../perform.ts';
import { aligned, print } from '../report.ts';
import { type DevOptions, dataFlag, devRunner, serve, withDialectOption } from '../serve.ts';
import { withServeOptions } from '../serve-options.ts';
import { findTarget } from '../terminal-options.ts';

// A checkout runs the TypeScript, and the package what was compiled from it.
const invocation = import.meta.url.endsWith('.ts') ? 'npm run -s cli --' : 'npx authline';

async function showTour({ data, json }: DevOptions): Promise<void> {
  const target = await findTarget({ data, timeout: 15_000 });
  const peer = await target.connect();
  const tourist = { perform: performOn({ data }), peer, target, nextAtc: () => nextAtc(data) };
  const { exchanges, skipped, issuing } = await runTour(peer, target, tourist.nextAtc)
    .then(async (tour) => ({ ...tour, issuing: await runIssuingTour(tourist) }))
    .finally(() => peer.close());
  if (json) return print(`${JSON.stringify({ exchanges, skipped, issuing })}\n`);
  const rows = exchanges.map((each) => [
    each.follows ? `  ${each.title}` : each.title,
    each.mtis,
    `*${each.lastFour}`,
    each.amount.padStart(9),
    each.verdict,
    each.remark,
  ]);
  const { dialect } = target;
  const leftOut =
    skipped.length > 0 ? `Left out, since ${dialect.name} has no way to say them: ${skipped.join(', ')}.\n` : '';
  const steps = issuing.map(({ command, result }) => [`  ${command}`, result]);
  const issued = steps.length > 0 ? `A card of your own:\n${aligned(steps)}\n\n` : '';
  const suggested = samplesOf(dialect).includes('chip') ? 'chip' : 'purchase';
  const next = `${invocation} send ${suggested}${dataFlag(data)}`;
  const link = await consoleLines(data);
  await print(
    `\n${aligned(rows)}\n\n${leftOut}${issued}${link}Still serving; Ctrl-C stops it. In another terminal, try: ${next}\n`,
  );
}

export function register(program: Command): void {
  withDialectOption(withServeOptions(program.command('demo')))
    .description('Run `dev`, send sample transactions through it, and keep serving')
    .action((options: DevOptions) => serve(devRunner, { ...options, forSamples: true }, () => showTour(options)));
}
