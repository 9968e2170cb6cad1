import type { Context, DynamoDBStreamEvent } from 'aws-lambda';
import { hostTable } from '../../events/host-ports.ts';
import { functionRuntime } from '../../events/runtime.ts';
import { streamHandler } from '../../events/stream-handler.ts';
import { queueUrl } from '../../shared/platform/aws/resources.ts';
import { type PublishPorts, publisher } from './publisher.ts';

const runtime = functionRuntime('publish');
const { config, resources, sender } = runtime;

const ports: PublishPorts = {
  config,
  table: hostTable(resources),
  send: (queue, message, delaySeconds) =>
    sender.send(queueUrl(resources, queue), JSON.stringify(message), delaySeconds),
};

export const handler = (event: DynamoDBStreamEvent, context: Context) =>
  streamHandler(runtime, publisher(ports))(event, context);
