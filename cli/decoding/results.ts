import { attemptsOf, hasLikelyMti, type Input, type Reading } from '../../shared/decoding/attempts.ts';
import type { Payload } from '../../shared/decoding/pasted/length-prefix.ts';
import type { WireDialect } from '../../shared/dialects/compile-wire.ts';
import type { Settings } from '../../shared/dialects/engine/compile-dialect.ts';
import { display, displayLines } from '../../shared/dialects/engine/display.ts';
import { printable } from '../../shared/platform/printable.ts';
import { print, say } from '../report.ts';

// The other dialects are loaded only when they are needed, so that a message which fits is shown quickly.

export interface ShowOptions {
  reading?: number;
  json?: boolean;
  unmask?: boolean;
}

/** `unlike` says what the input is not, for when nothing can be made of it. */
export type Pasted = Input & { unlike: string };

const assumedIn = ({ assumed }: Payload) => assumed.join(', and that ') || 'the input is hex';
const noteAssumed = (payload: Payload) =>
  payload.assumed.length > 0 && say('note', `assumed that ${assumedIn(payload)}`);

export async function listFitting(input: Pasted, { json }: ShowOptions): Promise<string> {
  const { fittingDialects, nearestDialect } = await import('../../shared/decoding/other-dialects.ts');
  const fits = fittingDialects(input);
  if (fits.length === 0) {
    const { attempt, option } = nearestDialect(input) ?? {};
    if (!attempt) throw new Error(`no dialect fits, and none finds an MTI${input.unlike}`);
    noteAssumed(attempt.payload);
    const { name } = attempt.dialect;
    const next = option
      ? `It reads whole with --dialect ${name} ${option}`
      : `Give --dialect ${name} to see the other fields`;
    throw new Error(
      `no dialect fits. The nearest is ${name}, which fails on ${attempt.survey.faults[0]?.message}. ${next}`,
    );
  }
  const listed = fits.map(({ name, faults, payload: { assumed } }) => ({
    name,
    faults,
    ...(assumed.length > 0 && { assumed }),
  }));
  const ways = Map.groupBy(fits, ({ payload }) => assumedIn(payload));
  if (ways.size > 1) say('warning', `the input fits in ${ways.size} readings`);
  else if (fits[0]) noteAssumed(fits[0].payload);
  if (json) return JSON.stringify(listed, null, 2);
  const lines = [...ways].flatMap(([assumed, group]) => [
    ...(ways.size > 1 ? [`Supposing that ${assumed}:`] : []),
    ...group.map(({ name, faults }) => (faults.length > 0 ? `  ${name}  (${faults.join('; ')})` : `  ${name}`)),
  ]);
  return ['The message fits these dialects. Give one as --dialect:', ...lines.map(printable)].join('\n');
}

export function showWhole(
  dialect: WireDialect,
  readings: readonly Reading[],
  { reading = 1, json, unmask = false }: ShowOptions,
): string {
  const chosen = readings[reading - 1];
  if (!chosen)
    throw new Error(
      `--reading: expected 1${readings.length > 1 ? ` to ${readings.length}` : ', the only one that fits'}`,
    );
  noteAssumed(chosen.payload);
  for (const [index, other] of readings.entries()) {
    if (other !== chosen)
      say(
        'warning',
        `another reading fits too, supposing that ${assumedIn(other.payload)}: see it with --reading ${index + 1}`,
      );
  }
  for (const fault of chosen.faults) say('warning', fault);
  const shown = display(dialect, chosen.message, unmask);
  return json ? JSON.stringify(shown, null, 2) : displayLines(dialect, shown).map(printable).join('\n');
}

/** Shows what can be read, and gives the error to end with. */
export async function faultIn(
  dialect: WireDialect,
  settings: Settings,
  input: Pasted,
  options: ShowOptions,
): Promise<Error> {
  const [{ fittingDialects, mended }, { showFaulty }] = await Promise.all([
    import('../../shared/decoding/other-dialects.ts'),
    import('./show-faulty.ts'),
  ]);
  const attempts = attemptsOf(dialect, input);
  const advice = mended(attempts.slice(0, 4), settings);
  const attempt = advice?.attempt ?? attempts[0];
  if (!attempt) return new Error('not a message');
  const fits = fittingDialects(input).map(({ name }) => name);
  const isMessage = hasLikelyMti(attempt.survey);
  const { text, notes } = isMessage || options.unmask ? showFaulty(attempt, options) : { text: '', notes: [] };
  noteAssumed(attempt.payload);
  for (const note of notes) say('note', note);
  await print(text);
  const hints = [
    ...(advice ? [`. It reads whole with ${advice.option}`] : []),
    ...(fits.length > 0 ? [`. As it is, it fits ${fits.join(', ')}`] : []),
  ];
  const faults = attempt.survey.faults.map(({ message }) => message).join('; ');
  return new Error(faults + (hints.join('') || (isMessage ? '' : input.unlike)));
}
