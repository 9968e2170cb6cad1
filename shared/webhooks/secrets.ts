import { newSigningSecret } from '../platform/http/signature.ts';
import type { KmsKey } from '../platform/kms/kms.ts';

/** IAM lets a function use the key for this purpose alone, so that whoever signs webhooks cannot open card data. */
export const webhookKeyPurpose = 'authline-webhook';

const contextOf = (webhook: string) => ({ purpose: webhookKeyPurpose, webhook });

export const newWrappedSecret = (kms: KmsKey, webhookId: string): Promise<string> =>
  kms.wrap(Buffer.from(newSigningSecret()), contextOf(webhookId));

export const unwrapSecret = async (kms: KmsKey, webhookId: string, wrapped: string): Promise<string> =>
  (await kms.unwrap(wrapped, contextOf(webhookId))).toString();
