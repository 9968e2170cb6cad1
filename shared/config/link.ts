import * as z from 'zod';
import { dialectFileSchema } from '../dialects/engine/dialect-file.ts';
import { pathSchema } from '../dialects/engine/profile/reference.ts';
import { keyNameSchema } from '../hsm/keys.ts';
import { macSettingsSchema, pinSettingsSchema } from '../hsm/settings.ts';
import { timeZoneSchema } from '../platform/time-zone.ts';
import { dialSchema } from './dial.ts';
import { keepAliveSchema, limitsSchema, tlsSchema } from './link-transport.ts';
import { namingShape } from './stored-names.ts';

const linkShape = z.strictObject({
  ...namingShape,
  /** A name, or the path of a dialect file. Reading the configuration puts the file's contents in its place. */
  dialect: z.union([z.string(), dialectFileSchema]),
  /** What the dialect's specification leaves open. Each dialect checks its own. */
  settings: z.record(z.string(), z.json()).default({}),
  listen: z.strictObject({ host: z.string().default('127.0.0.1'), port: z.int().min(0).max(65_535) }).optional(),
  dial: dialSchema.optional(),
  tls: tlsSchema.optional(),
  limits: limitsSchema.prefault({}),
  keepAlive: keepAliveSchema.prefault({}),
  /** Without these settings, every request that has a PIN is declined. */
  pin: pinSettingsSchema.optional(),
  mac: macSettingsSchema.optional(),
  /** Names the password, kept among the payment keys, that the dialect's messages carry both ways. */
  passwordKey: keyNameSchema.optional(),
  /** How the peer replaces the link's working keys. */
  keyChange: z
    .strictObject({
      /** The key exchange key, under which new zone keys come. Session keys come under their master key. */
      key: keyNameSchema.optional(),
      /** How long the old zone key is still honoured, for messages in flight. */
      graceSeconds: z.int().min(10).max(86_400).default(300),
      requireMac: z.boolean().default(true),
    })
    .optional(),
  /** A contactless card has left the field when the reply comes, but some networks want the ARPC all the same. */
  contactlessArpc: z.boolean().default(false),
  /** Who carries out the scheduled payments, transfers and stops that members enter from now on. */
  memberOrders: z.enum(['host', 'external']).default('host'),
  /** Places in the peer's requests whose values go to events, transactions and the decision service, by names of your own. */
  privateFields: z
    .record(
      z.string().regex(/^[A-Za-z][\w-]{0,31}$/, 'expected a name of up to 32 letters, digits and hyphens'),
      pathSchema,
    )
    .refine((places) => Object.keys(places).length <= 8, 'expected at most 8 fields')
    .optional(),
  deadlineMs: z.int().min(50).max(120_000).default(5_000),
  timeZone: timeZoneSchema.default('UTC'),
  /** When the next business day opens. Without it, only the peer's cutover message opens one. */
  cutoverTime: z
    .string()
    .regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'expected a time as HH:MM')
    .optional(),
  /**
   * The number of totals shards, the items over which a day's totals are spread. A change applies from the next
   * business day.
   */
  totalsShards: z.int().min(1).max(2_048).default(32),
  /** Store and forward: how our advices and reversals are delivered to this peer. */
  advices: z
    .strictObject({
      /** The rate at which a backlog drains. */
      perSecond: z.int().min(1).max(500).default(50),
      longestDelaySeconds: z.int().min(1).max(86_400).default(3_600),
      /** A message that stays unacknowledged for this long is parked. */
      expiryHours: z.number().positive().max(8_784).default(168),
    })
    .prefault({}),
});

export const linkSchema = linkShape
  .refine(({ listen, dial, retired }) => retired || !listen !== !dial, 'expected one of listen and dial')
  .refine(({ tls, dial }) => !(tls && dial), { path: ['tls'], error: 'a link that dials has its TLS in dial.tls' });
export type Link = z.infer<typeof linkSchema>;
