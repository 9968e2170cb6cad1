import { toDotPath } from 'zod/v4/core';
import { holdsKnownPan } from '../shared/cards/card-lookup.ts';
import { invalid } from '../shared/platform/refusal.ts';
import { UnitOfWork } from '../shared/platform/table/unit-of-work.ts';
import type { ApiPorts } from './ports.ts';

interface Text {
  readonly path: readonly (string | number)[];
  readonly text: string;
}

/** These find a card by its number. `fields` go into a message, which is stored encrypted, and a `note` is masked. */
const takeNumbers = new Set(['pan', 'cardId', 'accountId', 'toAccountId', 'fields', 'note']);

/** The strings of a JSON value, and the names of its properties. */
function textsIn(value: unknown, path: Text['path'], spared: ReadonlySet<string>): Text[] {
  if (typeof value === 'string') return [{ path, text: value }];
  if (Array.isArray(value)) return value.flatMap((each, index) => textsIn(each, [...path, index], spared));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([name, each]) =>
    spared.has(name) ? [] : [{ path, text: name }, ...textsIn(each, [...path, name], spared)],
  );
}

/** The first property that holds the number of one of the host's cards. */
async function propertyWithPan({ table, vault }: ApiPorts, value: unknown, spared: ReadonlySet<string>) {
  const suspects = textsIn(value, [], spared).filter(({ text }) => text.replace(/\D/g, '').length >= 12);
  if (suspects.length === 0) return undefined;
  const [unit, opened] = [new UnitOfWork(table), await vault()];
  const holds = await Promise.all(suspects.map(({ text }) => holdsKnownPan(unit, opened, text)));
  const found = suspects[holds.indexOf(true)];
  return found && toDotPath(found.path);
}

/** Operations take a card's number wherever they take its id, but a URL ends up in logs. */
export async function refusePansInUrl(ports: ApiPorts, values: Record<string, string>): Promise<void> {
  const property = await propertyWithPan(ports, values, new Set(['cursor']));
  if (property === undefined) return;
  const message = 'a URL may not hold a card number: search for the card, and use its id';
  throw invalid('card-number-in-url', message, { property });
}

/** Any other text may be stored in clear, shown to a viewer, and sent to webhooks. */
export async function refusePansInBody(ports: ApiPorts, body: unknown): Promise<void> {
  const property = await propertyWithPan(ports, body, takeNumbers);
  if (property === undefined) return;
  const message = `${property || 'the body'} holds the number of a card, which would be stored in clear`;
  throw invalid('card-number-in-text', message, { property });
}
