import { Readable } from 'node:stream';
import { DeleteObjectCommand, GetObjectCommand, type S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import * as z from 'zod';
import type { FileSource } from '../../shared/platform/file-source.ts';

const notificationSchema = z.object({
  /** S3's test message has none. */
  Records: z
    .array(
      z.object({
        s3: z.object({
          bucket: z.object({ name: z.string() }),
          object: z.object({ key: z.string(), eTag: z.string() }),
        }),
      }),
    )
    .default([]),
});

export interface DroppedFile extends FileSource {
  readonly key: string;
  remove(): Promise<void>;
}

/** The file has been removed by an earlier delivery, or replaced by one that has a notification of its own. */
export const isGone = (error: unknown): boolean =>
  error instanceof S3ServiceException && [404, 412].includes(error.$metadata.httpStatusCode ?? 0);

/** Each is read and removed only while it is the very file that the notification is about. */
export const filesIn = (s3: S3Client, notification: string): DroppedFile[] =>
  notificationSchema.parse(JSON.parse(notification)).Records.map(({ s3: { bucket, object } }) => {
    const key = decodeURIComponent(object.key.replaceAll('+', ' '));
    const address = { Bucket: bucket.name, Key: key, IfMatch: `"${object.eTag}"` };
    return {
      key,
      stamp: async () => object.eTag,
      async *read() {
        const { Body } = await s3.send(new GetObjectCommand(address));
        if (!(Body instanceof Readable)) throw new Error('S3 gave no stream');
        yield* Body;
      },
      remove: async () => void (await s3.send(new DeleteObjectCommand(address))),
    };
  });
