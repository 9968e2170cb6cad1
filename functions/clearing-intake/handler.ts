import { S3Client } from '@aws-sdk/client-s3';
import type { SQSEvent } from 'aws-lambda';
import { hostPorts } from '../../events/host-ports.ts';
import { queuePorts } from '../../events/queue-ports.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { tuned } from '../../shared/platform/aws/clients.ts';
import { describeError } from '../../shared/platform/log/log.ts';
import { takeFiles } from './take-files.ts';

const runtime = functionRuntime('clearing-intake');
const ports = { ...hostPorts(runtime), ...queuePorts(runtime) };
const s3 = new S3Client(tuned(30_000));

/** Its queue hands it one notification at a time. */
export async function handler({ Records }: SQSEvent): Promise<void> {
  try {
    for (const { body } of Records) await takeFiles(ports, s3, body);
  } catch (error) {
    runtime.log.event('record-failed', { error: describeError(error) });
    throw new Error('a clearing file could not be taken');
  } finally {
    runtime.log.flush();
  }
}
