import type * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import type { HostPorts } from '../cards/ports.ts';
import type { AuditStamp } from '../platform/audit-records.ts';
import { CellError } from '../platform/csv/fault.ts';
import { invalid, Refusal } from '../platform/refusal.ts';
import { describeFaults } from '../platform/settings-file.ts';
import { withShownLinks, withStoredLink } from './links/shown-links.ts';

/** Who asks for an operation. The name goes into its audit record. */
export interface Actor {
  readonly name: string;
}

export type OperationResult<Value> =
  { readonly ok: true; readonly value: Value } | { readonly ok: false; readonly refusal: Refusal };

export interface Operation<Schema extends z.ZodType, Value, Ports = HostPorts> {
  (ports: Ports, actor: Actor, input: z.input<Schema>): Promise<OperationResult<Value>>;
  readonly input: Schema;
}

export type ValueOf<Op> = Op extends (...args: never[]) => Promise<OperationResult<infer Value>> ? Value : never;

type LeastPorts = Pick<HostPorts, 'now'> & Partial<Pick<HostPorts, 'config'>>;

/** Refuses input that does not fit its schema, naming the first property at fault. */
export function validated<Schema extends z.ZodType>(schema: Schema, given: unknown): z.output<Schema> {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const [first] = parsed.error.issues;
  const path = first?.code === 'unrecognized_keys' ? [...first.path, ...first.keys.slice(0, 1)] : first?.path;
  throw invalid('invalid-input', describeFaults(parsed.error), { property: toDotPath(path ?? []) || undefined });
}

/**
 * Defines something that an operator can do. `run` gets the validated input, and the actor and time for its audit record.
 * It refuses by throwing a `Refusal`, which abandons the open unit of work and is returned to the caller as a value.
 * Any other error is a fault, and stays thrown.
 */
export function operation<Schema extends z.ZodType, Value, Ports extends LeastPorts = HostPorts>(
  input: Schema,
  run: (ports: Ports, by: AuditStamp, input: z.output<Schema>) => Promise<Value>,
): Operation<Schema, Value, Ports> {
  async function perform(ports: Ports, actor: Actor, given: z.input<Schema>): Promise<OperationResult<Value>> {
    try {
      const links = ports.config?.links;
      const stamp = { actor: actor.name, atMs: ports.now() };
      const value = await run(ports, stamp, validated(input, withStoredLink(given, links)));
      return { ok: true, value: withShownLinks(value, links) };
    } catch (error) {
      if (error instanceof Refusal) return { ok: false, refusal: error };
      // Operations share the readers of cells with the files that hold the same values.
      if (error instanceof CellError) return { ok: false, refusal: invalid('invalid-value', error.message) };
      throw error;
    }
  }
  return Object.assign(perform, { input });
}
