import { InvalidArgumentError } from 'commander';

/** Collects each `--field N=VALUE`. */
export function parseField(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, field, value] = /^(\d{1,3})=(.+)$/s.exec(text) ?? [];
  if (field === undefined || value === undefined) throw new InvalidArgumentError('Expected FIELD=VALUE.');
  return { ...earlier, [Number(field)]: value };
}
