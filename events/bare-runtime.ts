import { sqsClient } from '../shared/platform/aws/clients.ts';
import { resourcesIn } from '../shared/platform/aws/environment.ts';
import { standIns } from '../shared/platform/aws/stand-ins.ts';
import { createLog } from '../shared/platform/log/log.ts';
import { batchingSender } from '../shared/platform/queue/sender.ts';

/** Enough for a function that reads no configuration and seals nothing. */
export function bareRuntime(name: string) {
  const sqs = standIns.sqs ?? sqsClient();
  return { resources: resourcesIn(process.env), log: createLog(name), sqs, sender: batchingSender(sqs) };
}

export type BareRuntime = ReturnType<typeof bareRuntime>;
