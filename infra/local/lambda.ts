import { randomUUID } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import type { FunctionSpec } from '../../events/topology.ts';
import { entryPath } from './entry-path.ts';

/** Resolves to the identifiers of the records that failed. A rejection fails them all. */
export type Invoke = (records: readonly object[]) => Promise<string[]>;

const timeoutMs = 30_000;

const moduleSchema = z.object({ handler: z.function({ input: [z.unknown(), z.unknown()], output: z.unknown() }) });
const responseSchema = z
  .object({ batchItemFailures: z.array(z.object({ itemIdentifier: z.string() })).nullish() })
  .nullish();

function contextOf(functionName: string) {
  const untilMs = Date.now() + timeoutMs;
  return {
    functionName,
    functionVersion: '$LATEST',
    invokedFunctionArn: `arn:aws:lambda:${process.env.AWS_REGION}:000000000000:function:${functionName}`,
    memoryLimitInMB: '1024',
    awsRequestId: randomUUID(),
    getRemainingTimeInMillis: () => Math.max(untilMs - Date.now(), 0),
  };
}

export const loadHandler = async ({ entry }: Pick<FunctionSpec, 'entry'>) =>
  moduleSchema.parse(await import(pathToFileURL(entryPath(entry)).href)).handler;

/** Loads the module that gets deployed, to be called as Lambda calls it. */
export async function loadFunction({ name, entry }: FunctionSpec): Promise<Invoke> {
  const handler = await loadHandler({ entry });
  return async (Records) => {
    const timedOut = Promise.withResolvers<never>();
    const timer = setTimeout(() => timedOut.reject(new Error(`${name} timed out`)), timeoutMs);
    try {
      const response = await Promise.race([handler({ Records }, contextOf(name)), timedOut.promise]);
      return responseSchema.parse(response)?.batchItemFailures?.map(({ itemIdentifier }) => itemIdentifier) ?? [];
    } finally {
      clearTimeout(timer);
    }
  };
}
