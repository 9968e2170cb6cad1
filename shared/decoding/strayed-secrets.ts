import { passesLuhn } from '../cards/card-file/pan.ts';
import { parseTrack1, parseTrack2 } from '../emv/track.ts';
import { codePages } from '../iso8583/charsets.ts';
import { Reader } from '../iso8583/cursor.ts';
import { notInDialect } from '../iso8583/packager.ts';
import { compileElement } from '../iso8583/subfields.ts';
import type { Span } from '../iso8583/survey.ts';
import { type Attempt, hasLikelyMti } from './attempts.ts';

// Masks go by field. When a message is read out of step, card data lands in fields that have none.

/** Track 2 and track 1, each up to its separator and then as far as its standard allows. */
const track = /[2-6]\d{11,18}[=Dd]\d\d(?:0[1-9]|1[0-2])\d{0,20}|B\d{12,19}\^.{0,62}/g;
const panAfterLength = /(?=(1[3-9])([2-6]\d{12,18}))/g;

/** What to look for beside tracks: the card number if it is known, or with `guesses` any that follows its own length. */
interface Sought {
  readonly pan: string | undefined;
  readonly guesses: boolean;
}

function spansIn(text: string, perByte: number, { pan, guesses }: Sought): Span[] {
  const spanOf = (at: number, length: number) => ({
    start: Math.floor(at / perByte),
    end: Math.ceil((at + length) / perByte),
  });
  const known = [...text.matchAll(track), ...(pan ? text.matchAll(new RegExp(pan, 'g')) : [])];
  const guessed = [...(guesses ? text.matchAll(panAfterLength) : [])].flatMap(({ 1: length, 2: digits = '', index }) =>
    digits.length >= Number(length) && passesLuhn(digits.slice(0, Number(length)))
      ? [spanOf(index + 2, Number(length))]
      : [],
  );
  return [...known.map(({ 0: found, index }) => spanOf(index, found.length)), ...guessed];
}

/** Where the bytes look like card data, in ASCII, in EBCDIC or in BCD. */
function cardDataIn(bytes: Buffer, sought: Sought): Span[] {
  const reader = new Reader(bytes);
  const texts = [reader.text(undefined), reader.text(codePages.ebcdic037)];
  return [...texts.flatMap((text) => spansIn(text, 1, sought)), ...spansIn(reader.hex(), 2, sought)];
}

const isPan = (value: string) => /^\d{13,19}$/.test(value) && (value.length >= 16 || passesLuhn(value));
const overlap = (first: Span, second: Span) => first.start < second.end && first.end > second.start;

/** The fields of a faulty message that may hold card data which is not theirs. */
export function suspectFields({ dialect, payload, survey }: Attempt): number[] {
  const { message, faults, spans, announced, isInStep } = survey;
  const { fields: formats, encodings } = dialect.codec.wire;
  const present = [...spans].flatMap(([field, span]) => {
    const [format, value] = [formats[field], message?.fields[field]];
    return format && value !== undefined ? [{ field, span, format, value }] : [];
  });
  if (!hasLikelyMti(survey)) return present.map(({ field }) => field);

  const holdsCardData = (field: number, format = formats[field]) =>
    !format || compileElement(format, { field, path: [] }, encodings).holdsCardData;
  const pans = present.filter(({ format }) => format.sensitive === 'pan');
  const pan = pans.map(({ value }) => value).find(isPan);
  // A card number or a track that has its right form shows that the reading was in step up to there.
  const sound = present.filter(
    ({ format, value }) => format.sensitive && (isPan(value) || parseTrack2(value) || parseTrack1(value)),
  );
  const lastSound = sound.at(-1)?.field ?? 0;
  // A message can also end in step by chance, which a card number of the wrong form gives away.
  const isAdrift = !isInStep || (pans.length > 0 && !pan);
  const unsound = isAdrift ? announced.filter((field) => field > lastSound && holdsCardData(field)) : [];
  // A track may run on past its field, unless nothing suggests that its length is wrong.
  const own = !isAdrift || faults[0]?.reason === notInDialect ? sound : [];
  const found = cardDataIn(payload.bytes, { pan, guesses: isAdrift && !pan }).filter(
    (each) => !own.some(({ span }) => overlap(span, each)),
  );

  // A cut or an unknown field explains itself. Any other fault may come of bytes that were lost further back.
  const isExplained = [notInDialect, 'cut short'].includes(faults[0]?.reason ?? '');

  const suspects = present.filter(({ field, span, format, value }) => {
    if (format.sensitive) return format.sensitive === 'pan' && (!isPan(value) || (isAdrift && !passesLuhn(value)));
    const mayHaveSpilledIn = unsound.some((other) => other < field);
    // A length that is too long takes in what follows, and moves the fields after it on to there.
    const followsLength = present.some(
      (each) => each.field > lastSound && each.field <= field && each.format.prefix !== undefined,
    );
    const mayHaveSwallowed =
      field > lastSound && (followsLength || !isExplained) && unsound.some((other) => other > field);
    return mayHaveSpilledIn || mayHaveSwallowed || found.some((each) => overlap(each, span));
  });
  return suspects.map(({ field }) => field);
}
