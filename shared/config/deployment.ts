import * as z from 'zod';
import { nameSchema } from '../platform/name.ts';

const prefixLength = (cidr: string) => Number(cidr.split('/')[1]);
const hostBitsAreZero = (cidr: string) =>
  cidr.split(/[./]/, 4).reduce((sum, octet) => sum * 256 + Number(octet), 0) % 2 ** (32 - prefixLength(cidr)) === 0;

export const cidrSchema = z
  .cidrv4({ error: 'expected an IPv4 range, such as 10.20.0.0/16', abort: true })
  .refine(hostBitsAreZero, 'has bits set beyond its prefix length');

const idSchema = (kind: string) =>
  z.string().regex(new RegExp(`^${kind}-[0-9a-f]{8}([0-9a-f]{9})?$`), `expected an id that starts ${kind}-`);
const zoneSchema = z.string().regex(/^[a-z]{2}(-[a-z]+)+-\d[a-z]$/, 'expected a zone, such as eu-west-1a');
const areDistinct = (values: readonly string[]) => new Set(values).size === values.length;

export const newVpcSchema = z.strictObject({
  cidr: cidrSchema
    .refine((cidr) => prefixLength(cidr) >= 16 && prefixLength(cidr) <= 23, 'expected a range from /16 to /23')
    .default('10.85.0.0/20'),
  /** The availability zones. By default, the region's first two. */
  zones: z.array(zoneSchema).min(2).max(4).refine(areDistinct, 'names a zone twice').optional(),
  /** Whether to create NAT gateways with Elastic IPs. By default, they are created if a link dials out. */
  nat: z.boolean().optional(),
});

const subnetsSchema = z
  .array(z.strictObject({ id: idSchema('subnet'), zone: zoneSchema, routeTableId: idSchema('rtb').optional() }))
  .min(2, 'expected subnets in at least two zones')
  .refine((subnets) => areDistinct(subnets.map(({ zone }) => zone)), 'expected one subnet in each zone');

const existingVpcSchema = z
  .strictObject({
    id: idSchema('vpc'),
    subnets: subnetsSchema,
    /** Without them, the balancer shares the tasks' subnets. */
    balancerSubnets: subnetsSchema.optional(),
    /** False where the VPC has its own way to the AWS services. */
    endpoints: z.boolean().default(true),
  })
  .refine(({ endpoints, subnets }) => !endpoints || subnets.every((subnet) => subnet.routeTableId), {
    path: ['subnets'],
    error: 'each needs its routeTableId for the gateway endpoints, unless endpoints is false',
  });

const rangeSchema = (least: number, greatestMin: number, greatestMax: number, defaultMax: number) =>
  z
    .strictObject({
      min: z.int().min(least).max(greatestMin).default(least),
      max: z.int().min(least).max(greatestMax).default(defaultMax),
    })
    .refine(({ min, max }) => min <= max, { path: ['max'], error: 'is less than min' });

const edgeSchema = z
  .strictObject({
    /** By link: the address ranges that may connect. */
    allowFrom: z.record(nameSchema, z.array(cidrSchema).min(1, 'expected an address range')).default({}),
    public: z.boolean().default(false),
    /** Secrets Manager secrets, by the variable that a link's `tls` names. */
    secrets: z
      .record(
        z.string().regex(/^(?!AWS_|AUTHLINE_|NODE_|POWERTOOLS_)[A-Za-z_]\w*$/, 'expected a variable name of your own'),
        z
          .string()
          .regex(
            /^arn:[\w-]+:secretsmanager:[\w-]+:\d{12}:secret:[\w/+=.@-]+-[A-Za-z0-9]{6}$/,
            "expected a secret's complete ARN",
          ),
      )
      .default({}),
    tasks: rangeSchema(2, 500, 500, 10).prefault({}),
    vpc: newVpcSchema.optional(),
    existingVpc: existingVpcSchema.optional(),
  })
  .refine(({ vpc, existingVpc }) => !(vpc && existingVpc), {
    path: ['vpc'],
    error: 'describes a new VPC, and cannot stand beside existingVpc',
  });

export const functionSettingsSchema = z.strictObject({
  /** 1,769 MB buys one whole core, which is all that Node can use. */
  memoryMb: z.int().min(256).max(10_240).default(1_769),
  provisionedConcurrency: z.int().min(1).max(10_000).optional(),
});

/** Read by the CDK app alone. What depends on the links or the topology is checked at synthesis. */
export const deploymentSchema = z.strictObject({
  /**
   * The prefix of every stack, queue and function name. It is short, since the queues' URLs must fit Lambda's 4 KB of
   * environment.
   */
  name: z
    .string()
    .regex(/^[a-z]([a-z0-9-]{0,22}[a-z0-9])?$/, 'expected up to 24 lower-case letters, digits and inner hyphens')
    .default('authline'),
  functions: z.record(z.string(), functionSettingsSchema).default({}),
  /** By queue. */
  provisionedPollers: z.record(z.string(), rangeSchema(2, 200, 2_000, 200)).default({}),
  edge: edgeSchema.prefault({}),
  /** Adds a bucket. A clearing file that is dropped into a link's folder there is imported, and then removed. */
  clearingBucket: z.boolean().optional(),
  alarms: z
    .strictObject({
      emails: z.array(z.email('expected an e-mail address')).refine(areDistinct, 'names an address twice').default([]),
      adviceBacklog: z.int().min(1).default(100),
    })
    .prefault({}),
  logRetentionDays: z.literal([7, 30, 90, 180, 365, 731, 1_827, 3_653]).default(365),
});
export type Deployment = z.infer<typeof deploymentSchema>;
