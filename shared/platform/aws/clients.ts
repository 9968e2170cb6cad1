import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { KMSClient } from '@aws-sdk/client-kms';
import { SQSClient } from '@aws-sdk/client-sqs';

/** Where to find an emulator. Without it the SDK follows the environment. */
export interface ClientOptions {
  readonly endpoint?: string;
  readonly region?: string;
  readonly credentials?: { readonly accessKeyId: string; readonly secretAccessKey: string };
}

// Two busy queues need more than the SDK's 50 sockets, and waiting for one counts against the connection time-out.
const httpsAgent = { maxSockets: 256 };

export const tuned = (requestTimeout: number) => ({
  // Saves about a tenth of the CPU of a call that has no options of its own. Middleware must be added before the first call.
  cacheMiddleware: true,
  // The SDK waits for ever by default, and one stuck call would use up a request's whole deadline.
  requestHandler: { connectionTimeout: 2_000, requestTimeout, throwOnRequestTimeout: true, httpsAgent },
});

export const regionOf = (arn: string): string => arn.split(':')[3] ?? '';

export const dynamoClient = (options?: ClientOptions) => new DynamoDBClient({ ...tuned(10_000), ...options });
export const kmsClient = (options?: ClientOptions) => new KMSClient({ ...tuned(5_000), ...options });

/** The time-out leaves room for a long poll. A queue's URL never overrides the endpoint. */
export const sqsClient = (options?: ClientOptions) =>
  new SQSClient({ ...tuned(25_000), useQueueUrlAsEndpoint: false, ...options });
