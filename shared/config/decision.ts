import * as z from 'zod';
import { urlFault } from '../platform/http/destination.ts';

/** What is kept of a link's deadline for the commit and the reply, once the service has answered. */
export const replyMarginMs = 250;

export const urlSchema = z.string().superRefine((url, context) => {
  const message = urlFault(url, 'local');
  if (message) context.addIssue({ code: 'custom', message });
});

const isLoopback = (url: string): boolean =>
  URL.canParse(url) && ['127.0.0.1', '[::1]', 'localhost'].includes(new URL(url).hostname);

const variableError = 'expected the name of a variable, never the secret itself';

export const secretSchema = z
  .strictObject(
    {
      /** The variable that holds it under `authline dev`. */
      env: z
        .string()
        .regex(/^(?!whsec_)[A-Za-z_]\w*$/, variableError)
        .optional(),
      /** The Secrets Manager secret that holds it on a deployment. */
      arn: z
        .string()
        .regex(
          /^arn:aws[a-z-]*:secretsmanager:[a-z\d-]+:\d{12}:secret:[\w/+=.@-]+-[A-Za-z\d]{6}$/,
          'expected the complete ARN of a Secrets Manager secret',
        )
        .optional(),
    },
    { error: ({ code }) => (code === 'invalid_type' ? 'expected {"env": NAME}, never the secret itself' : undefined) },
  )
  .refine(({ env, arn }) => env !== undefined || arn !== undefined, 'expected env, arn or both');

/** The issuer's own service, which is asked about each request that has passed the host's checks. */
export const decisionSchema = z
  .strictObject({
    url: urlSchema.optional(),
    lambda: z
      .string()
      .regex(
        /^arn:aws[a-z-]*:lambda:[a-z\d-]+:\d{12}:function:[\w-]+(:(\$LATEST|[\w-]+))?$/,
        'expected the ARN of a Lambda function, version or alias',
      )
      .optional(),
    /** Where `authline dev` invokes `lambda`. A deployment does not use it. */
    localEndpoint: urlSchema.refine(isLoopback, 'expected a URL on loopback, such as http://127.0.0.1:3001').optional(),
    /** Signs each request. A Lambda needs none, since IAM says who may invoke it. */
    secret: secretSchema.optional(),
    /** The most is well inside a function's own time-out. */
    timeoutMs: z.int().min(10).max(10_000).default(1_500),
    /** What happens when the service gives no usable answer in time. */
    fallback: z.enum(['decline', 'approve']).default('decline'),
  })
  .refine(({ url, lambda }) => (url === undefined) !== (lambda === undefined), 'expected one of url and lambda')
  .refine(({ url, secret }) => url === undefined || secret !== undefined, {
    path: ['secret'],
    error: 'a url needs a secret, such as {"env": "DECISION_SECRET"}',
  })
  .refine(({ lambda, localEndpoint }) => lambda !== undefined || localEndpoint === undefined, {
    path: ['localEndpoint'],
    error: 'only a lambda has one',
  });
export type DecisionSettings = z.infer<typeof decisionSchema>;

type Products = Readonly<Record<string, { readonly decision?: DecisionSettings; readonly funding?: string }>>;
type Links = Readonly<Record<string, { readonly deadlineMs: number; readonly retired?: boolean }>>;

/** Each product that has a decision service, by its name. */
export const decisionsOf = ({ products }: { products: Products }): [string, DecisionSettings][] =>
  Object.entries(products).flatMap(([name, { decision }]) => (decision ? [[name, decision]] : []));

/** Any link may bring a request for any product, so a time-out must fit the shortest deadline. */
export function decisionFaults(links: Links, products: Products): { path: string[]; message: string }[] {
  const unfunded = Object.entries(products)
    .filter(([, { funding, decision }]) => funding === 'external' && !decision)
    .map(([name]) => ({ path: ['products', name, 'funding'], message: '"external" needs a "decision" service' }));
  const slow = decisionsOf({ products }).flatMap(([name, { timeoutMs }]) =>
    Object.entries(links)
      .filter(([, { retired, deadlineMs }]) => !retired && timeoutMs + replyMarginMs > deadlineMs)
      .map(([link, { deadlineMs }]) => ({
        path: ['products', name, 'decision', 'timeoutMs'],
        message: `${timeoutMs} ms, and ${replyMarginMs} ms for the reply, do not fit links.${link}.deadlineMs, which is ${deadlineMs}`,
      })),
  );
  return [...unfunded, ...slow];
}
