import type * as z from 'zod';
import type { Operation } from '../shared/operations/operation.ts';
import type { OperationPorts } from '../shared/operations/ports.ts';
import { localActor } from './actor.ts';
import { type HostOptions, openHost } from './host.ts';
import { operationPorts } from './operation-ports.ts';
import { CommandRefusal } from './refusal-text.ts';

/** A command prints a whole list, so it asks for one page that holds all of it. */
export const wholeList = { limit: 999_999_999 };

/** Gives a function that performs operations as the local user, and throws a refusal in the command line's words. */
export const performWith =
  <Ports>(ports: Ports) =>
  async <Schema extends z.ZodType, Value>(
    operation: Operation<Schema, Value, Ports>,
    input: NoInfer<z.input<Schema>>,
  ): Promise<Value> => {
    const result = await operation(ports, localActor(), input);
    if (result.ok) return result.value;
    throw new CommandRefusal(result.refusal);
  };

export type Perform = ReturnType<typeof performWith<OperationPorts>>;

/** Finds the host that the flags name. */
export function connect(options: HostOptions) {
  const ports = operationPorts(openHost(options));
  return { config: ports.config, perform: performWith(ports) };
}

/** For a command that is one operation. */
export const performOn = (options: HostOptions): Perform => connect(options).perform;

/** For an operation that takes ports of its command's own, such as one to report its progress. */
export const performAdding = <More>(options: HostOptions, more: More) =>
  performWith({ ...operationPorts(openHost(options)), ...more });
