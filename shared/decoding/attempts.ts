import type { WireDialect } from '../dialects/compile-wire.ts';
import type { IsoMessage } from '../iso8583/message.ts';
import { type Survey, Surveyor } from '../iso8583/survey.ts';
import type { WireError } from '../iso8583/wire-error.ts';
import type { Candidate } from './pasted/forms.ts';
import { type Payload, payloadsOf } from './pasted/length-prefix.ts';

export interface Input {
  readonly candidates: readonly Candidate[];
  /** How many bytes stand before the message, if the user said. */
  readonly skip?: number;
}

/** A way to take the input in which it is a whole message. */
export interface Reading {
  readonly payload: Payload;
  readonly message: IsoMessage;
  /** Of presence, content and subfields. */
  readonly faults: readonly string[];
}

/** A way to take the input in which it is not. */
export interface Attempt {
  readonly dialect: WireDialect;
  readonly payload: Payload;
  readonly survey: Survey;
  readonly score: number;
}

const payloadsFor = ({ framing }: WireDialect, { candidates, skip }: Input) =>
  candidates.flatMap((candidate) => payloadsOf(candidate, framing, skip));

/** Plain hex comes first, and then the readings with the fewest faults. No two give the same message. */
export function readingsOf(dialect: WireDialect, input: Input): Reading[] {
  const whole = payloadsFor(dialect, input).flatMap((payload) => {
    const { message, error } = dialect.codec.salvage(payload.bytes);
    return message && !error ? [{ payload, message, faults: dialect.explain(message).faults }] : [];
  });
  const sure = whole.filter(({ payload }) => !payload.isDoubtful);
  const rank = ({ payload, faults }: Reading) => (payload.assumed.length === 0 ? -1 : faults.length);
  const sorted = (sure.length > 0 ? sure : whole).sort((a, b) => rank(a) - rank(b));
  const texts = sorted.map(({ message }) => JSON.stringify(message));
  return sorted.filter((_, at) => texts.indexOf(texts[at] ?? '') === at);
}

/** Four digits of any bytes can pass for an MTI in BCD, but few of them name an edition and a class. */
export const hasLikelyMti = ({ message }: Survey): boolean => /^[0129][1-9]\d[0-5]$/.test(message?.mti ?? '');

/** From 0 for no message to 2 for a whole one: the share of the bytes that was read, and 1 for ending in step. */
export function scoreOf(survey: Survey, length: number): number {
  const { faults, spans, isInStep, skipped } = survey;
  if (!hasLikelyMti(survey)) return 0;
  if (!isInStep) return (faults[0]?.offset ?? 0) / length;
  const starts = [...[...spans.values()].map(({ start }) => start), ...faults.map(({ offset }) => offset)];
  const unread = faults.map(({ offset }) => Math.min(length, ...starts.filter((start) => start > offset)) - offset);
  return (skipped === undefined ? 2 : 1.5) - unread.reduce((sum, count) => sum + count, 0) / length;
}

/** For a dialect whose own codec does not walk bitmaps and fields as the standard one does. */
const unsurveyed = (message: IsoMessage | undefined, error: WireError): Survey => ({
  message: message && { ...message, fields: {} },
  faults: [error],
  announced: [],
  spans: new Map(),
  isInStep: false,
});

/** The ways in which the input fails, the most promising first. */
export function attemptsOf(dialect: WireDialect, input: Input): Attempt[] {
  const surveyor = new Surveyor(dialect.codec.wire);
  const attempts = payloadsFor(dialect, input).flatMap((payload) => {
    const { message, error } = dialect.codec.salvage(payload.bytes);
    if (!error) return [];
    const walked = surveyor.survey(payload.bytes);
    const survey = walked.faults[0]?.message === error.message ? walked : unsurveyed(message, error);
    const score = scoreOf(survey, payload.bytes.length);
    // A prefix that holds the very length is there by no chance.
    const bias = payload.isDoubtful ? -0.01 : payload.skipped > 0 ? 0.01 : 0;
    return [{ dialect, payload, survey, score: score + bias }];
  });
  return attempts.sort((a, b) => b.score - a.score);
}
