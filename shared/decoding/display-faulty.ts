import { display } from '../dialects/engine/display.ts';
import { hidden } from '../iso8583/masking.ts';
import type { IsoMessage } from '../iso8583/message.ts';
import type { Attempt } from './attempts.ts';
import { suspectFields } from './strayed-secrets.ts';

/** What could be read of a faulty message. The fields into which card data may have strayed are hidden whole. */
export function displayFaulty(attempt: Attempt, message: IsoMessage, unmask: boolean) {
  const suspects = unmask ? [] : suspectFields(attempt);
  const trusted = Object.entries(message.fields).filter(([field]) => !suspects.includes(Number(field)));
  const shown = display(attempt.dialect, { ...message, fields: Object.fromEntries(trusted) }, unmask);
  for (const field of suspects) shown.fields[field] = hidden(message.fields[field] ?? '');
  // A header of the wrong size takes in the start of the fields.
  if (shown.header && !unmask && attempt.survey.spans.size === 0) shown.header = hidden(shown.header);
  return { shown, suspects };
}
