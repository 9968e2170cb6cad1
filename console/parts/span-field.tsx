import { SelectField } from './fields.tsx';
import type { FormValues } from './form-values.ts';

const spans = [1, 7, 30].map((days) => [`${days}`, `The last ${days === 1 ? 'day' : `${days} days`}`] as const);
const dayMs = 86_400_000;

/** Asks how far back something reaches. */
export const SpanField = ({ label }: { label: string }) => (
  <SelectField name="from" label={label} choices={spans} defaultValue="7" />
);

/** The span starts on the hour, since a request that is sent again under its Idempotency-Key must be the same. */
export function spanStart(values: FormValues): string {
  const start = new Date(Date.now() - Number(values.text('from')) * dayMs);
  start.setUTCMinutes(0, 0, 0);
  return start.toISOString();
}
