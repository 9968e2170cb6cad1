import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { regionOf, tuned } from './clients.ts';

interface Invocation {
  readonly arn: string;
  /** In place of AWS's own. */
  readonly endpoint?: string;
  readonly body: string;
  /** The function finds these in `context.clientContext.custom`. */
  readonly custom: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
}

/** Invokes a function once, in its own region. Gives what it returned, or undefined if it failed. */
export function invokeLambda(): (invocation: Invocation) => Promise<Uint8Array | undefined> {
  const clients = new Map<string, LambdaClient>();
  return async ({ arn, endpoint, body, custom, signal }) => {
    const region = regionOf(arn);
    const place = endpoint ?? region;
    const client = clients.get(place) ?? new LambdaClient({ ...tuned(15_000), region, endpoint, maxAttempts: 1 });
    clients.set(place, client);
    const command = new InvokeCommand({
      // A local emulator knows a function by its name alone.
      FunctionName: endpoint === undefined ? arn : arn.split(':')[6],
      Payload: body,
      ClientContext: Buffer.from(JSON.stringify({ custom })).toString('base64'),
    });
    const { FunctionError, Payload } = await client.send(command, { abortSignal: signal });
    return FunctionError ? undefined : (Payload ?? new Uint8Array());
  };
}
