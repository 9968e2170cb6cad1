import { setMaxListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { SendMessageCommand } from '@aws-sdk/client-sqs';
import * as z from 'zod';
import { tickBody } from '../../../events/envelope.ts';
import { decidingQueues, type FunctionSpec, functionsOf, schedules } from '../../../events/topology.ts';
import { decisionsOf } from '../../../shared/config/decision.ts';
import { readConfigFile } from '../../../shared/config/read-config.ts';
import { sqsClient } from '../../../shared/platform/aws/clients.ts';
import { configPathIn, resourcesIn } from '../../../shared/platform/aws/environment.ts';
import { queueUrl } from '../../../shared/platform/aws/resources.ts';
import { standIns } from '../../../shared/platform/aws/stand-ins.ts';
import { createLog, describeError } from '../../../shared/platform/log/log.ts';
import { serveApi } from '../api/in-process.ts';
import type { DataFolder } from '../data-folder.ts';
import { type Invoke, loadFunction } from '../lambda.ts';
import { keepPolling, type Polling, rest } from '../polling.ts';
import { pollQueue } from '../queue-poller.ts';
import { pollSqliteStream } from '../sqlite/stream.ts';
import { embed } from './embed.ts';
import { runPart } from './run-part.ts';

const finishMs = 800;

const [config, resources] = [readConfigFile(configPathIn(process.env)), resourcesIn(process.env)];
const log = createLog('dev');
const database = embed(process.env);
const sqs = standIns.sqs ?? sqsClient();

const failureOf = (source: string) => (error: unknown) =>
  log.event('local-poll-failed', { source, error: describeError(error) });

async function pollTable(
  folder: DataFolder,
  { name, streamKinds = [] }: FunctionSpec,
  polling: Polling,
): Promise<void> {
  if (database) return pollSqliteStream(database, name, polling);
  const { pollTableStream } = await import('../stream-poller.ts');
  return pollTableStream(resources.table, { kinds: streamKinds, checkpointFile: folder.checkpoint(name) }, polling);
}

/** A batch that waits for a decision service or a webhook's endpoint uses no CPU, and must not keep others waiting. */
function batchesInHand({ inputs }: FunctionSpec): number | undefined {
  const waiting = ['webhooks' as const, ...(decisionsOf(config).length > 0 ? decidingQueues : [])];
  return waiting.some((queue) => inputs.includes(queue)) ? 1_000 : undefined;
}

const pollInputs = (folder: DataFolder, spec: FunctionSpec, polling: Polling): Promise<void>[] =>
  spec.inputs.map((input) =>
    input === 'stream'
      ? pollTable(folder, spec, polling)
      : pollQueue(sqs, queueUrl(resources, input), polling, batchesInHand(spec)),
  );

const runSchedules = (signal: AbortSignal): Promise<void>[] =>
  schedules.map(({ job, queue, everySeconds }) =>
    keepPolling({ signal, failed: failureOf(job) }, async () => {
      await sqs.send(new SendMessageCommand({ QueueUrl: queueUrl(resources, queue), MessageBody: tickBody(job) }));
      await rest(everySeconds * 1_000, signal);
    }),
  );

function startPolling(folder: DataFolder, functions: readonly { spec: FunctionSpec; invoke: Invoke }[]) {
  const controller = new AbortController();
  const { signal } = controller;
  setMaxListeners(0, signal);
  const pollers = functions.flatMap(({ spec, invoke }) =>
    pollInputs(folder, spec, { invoke, signal, failed: failureOf(spec.name) }),
  );
  const finished = Promise.all([...pollers, ...runSchedules(signal)]);
  return async () => {
    controller.abort();
    await finished;
  };
}

let stopPolling: (() => Promise<void>) | undefined;

await runPart('functions', {
  async start(folder, port) {
    const load = async (spec: FunctionSpec) => ({ spec, invoke: await loadFunction(spec) });
    const functions = await Promise.all(functionsOf(config.mode).map(load));
    process.on('message', (message) => {
      if (z.object({ polling: z.boolean() }).parse(message).polling) {
        stopPolling ??= startPolling(folder, functions);
      } else {
        void stopPolling?.();
        stopPolling = undefined;
      }
    });
    return { port: await serveApi(folder, port, log) };
  },
  stop: () => Promise.race([stopPolling?.(), setTimeout(finishMs)]),
});
