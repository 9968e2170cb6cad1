import type { WireDialect } from '../dialects/compile-wire.ts';
import { display } from '../dialects/engine/display.ts';
import { Surveyor } from '../iso8583/survey.ts';
import { attemptsOf, hasLikelyMti, type Input, readingsOf } from './attempts.ts';
import { displayFaulty } from './display-faulty.ts';
import { dissect } from './dissect.ts';
import { messagesFromLog } from './jpos-log.ts';
import { fittingDialects, mended, nearestDialect } from './other-dialects.ts';
import { candidatesOf, textOf } from './pasted/forms.ts';

/** A dialect, perhaps as a link has set it up. */
export interface Speaker {
  readonly link?: string;
  readonly dialect: WireDialect;
}

/** A jPOS log has fields and no bytes, so its first message is packed. No error quotes the input. */
export function inputOf(pasted: Buffer, { codec }: WireDialect): Input {
  const text = textOf(pasted);
  const [logged] = text.includes('<isomsg') ? messagesFromLog(text, codec) : [];
  if (!logged) return { candidates: candidatesOf(pasted) };
  const assumed = ['the input is a jPOS log, whose first message is packed in this dialect'];
  return { candidates: [{ form: 'text', bytes: codec.pack(logged), assumed }], skip: 0 };
}

/** Of the speakers in which the input is a whole message, the first with the fewest faults. */
function asWhole(speakers: readonly Speaker[], input: Input) {
  const [best] = speakers
    .flatMap((speaker) =>
      readingsOf(speaker.dialect, input)
        .slice(0, 1)
        .map((reading) => ({ ...speaker, ...reading })),
    )
    .sort(
      (a, b) => Number(!!a.payload.isDoubtful) - Number(!!b.payload.isDoubtful) || a.faults.length - b.faults.length,
    );
  if (!best) return undefined;
  const {
    link,
    dialect,
    message,
    faults,
    payload: { bytes, assumed },
  } = best;
  const survey = new Surveyor(dialect.codec.wire).walk(bytes);
  const parts = dissect(dialect, { bytes, message, survey, shown: display(dialect, message, false) });
  return { link, dialect: dialect.name, isWhole: true, assumed: [...assumed], faults: [...faults], ...parts };
}

function nearestIn(dialect: WireDialect, input: Input): ReturnType<typeof nearestDialect> {
  const attempts = attemptsOf(dialect, input);
  return mended(attempts.slice(0, 4)) ?? (attempts[0] && { attempt: attempts[0] });
}

function asFaulty(chosen: Speaker | undefined, input: Input) {
  const { attempt, settings } = (chosen ? nearestIn(chosen.dialect, input) : nearestDialect(input)) ?? {};
  const message = attempt?.survey.message;
  if (!attempt || !message || !hasLikelyMti(attempt.survey)) return undefined;
  const {
    dialect,
    survey,
    payload: { bytes, assumed },
  } = attempt;
  const parts = dissect(dialect, { bytes, message, survey, shown: displayFaulty(attempt, message, false).shown });
  const faults = survey.faults.map((fault) => fault.message);
  return {
    link: chosen?.link,
    dialect: dialect.name,
    isWhole: false,
    assumed: [...assumed],
    faults,
    settings,
    ...parts,
  };
}

/** Finding the nearest dialect tries every way to mend the message in each, which takes seconds for a long one. */
const mostBytesSearched = 1_000;

/** The message, masked, as `chosen` reads it or else as the likeliest of `all` does. Undefined if it has no MTI. */
export function readPasted(input: Input, chosen: Speaker | undefined, all: readonly Speaker[]) {
  const isLong = input.candidates.some(({ bytes }) => bytes.length > mostBytesSearched);
  const read = asWhole(chosen ? [chosen] : all, input) ?? asFaulty(chosen ?? (isLong ? all[0] : undefined), input);
  return { read, fits: fittingDialects(input).map(({ name }) => name) };
}
