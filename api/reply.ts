import * as z from 'zod';

/** A reply in the form in which it can be stored. */
export const replySchema = z.object({ status: z.int(), mediaType: z.string(), text: z.string() });
export type Reply = z.infer<typeof replySchema>;

/** Every reply is about someone's card or money, so none may be cached. */
export const toResponse = ({ status, mediaType, text }: Reply, headers: Record<string, string> = {}): Response =>
  new Response(text, {
    status,
    headers: {
      'content-type': mediaType,
      'cache-control': 'no-store',
      'x-content-type-options': 'nosniff',
      ...headers,
    },
  });
