import type { WireDialect } from '../dialects/compile-wire.ts';
import { compileDialect } from '../dialects/engine/compile-dialect.ts';
import { dialects } from '../dialects/registry.ts';
import { adviceFor, joined } from './advice.ts';
import { type Attempt, attemptsOf, hasLikelyMti, type Input, readingsOf } from './attempts.ts';

export const builtIn: readonly WireDialect[] = dialects.map((dialect) => compileDialect(dialect, {}));
const tables = builtIn.map(({ codec }) => codec.wire.fields);

/** The built-in dialects in which the input is a whole message, those that find the fewest faults first. */
export function fittingDialects(input: Input) {
  const fits = builtIn.flatMap((dialect) =>
    readingsOf(dialect, input)
      .slice(0, 1)
      .map((reading) => ({ name: dialect.name, ...reading })),
  );
  const sure = fits.filter(({ payload }) => !payload.isDoubtful);
  return (sure.length > 0 ? sure : fits).sort((a, b) => a.faults.length - b.faults.length);
}

/** Of these attempts, the one that needs the fewest settings to read whole, with those laid over `given`. */
export function mended(attempts: readonly Attempt[], given: unknown = {}) {
  const all = attempts.flatMap((attempt) => {
    const advice = attempt.payload.isDoubtful ? undefined : adviceFor(attempt, tables);
    return advice ? [{ attempt, ...advice }] : [];
  });
  const [best] = all.sort((a, b) => a.changes - b.changes);
  const settings = JSON.stringify(joined(given, best?.settings));
  return best && { attempt: best.attempt, settings, option: `--settings '${settings.replaceAll("'", "'\\''")}'` };
}

const triedDialects = 6;

/** Where no dialect fits: the nearest, and the settings that it needs. Undefined if none finds so much as an MTI. */
export function nearestDialect(input: Input): { attempt: Attempt; settings?: string; option?: string } | undefined {
  const attempts = builtIn
    .flatMap((dialect) => attemptsOf(dialect, input).slice(0, 1))
    .sort((a, b) => b.score - a.score);
  const [first] = attempts;
  return (
    mended(attempts.slice(0, triedDialects)) ?? (first && hasLikelyMti(first.survey) ? { attempt: first } : undefined)
  );
}
