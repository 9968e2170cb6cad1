import { hash } from 'node:crypto';
import * as z from 'zod';
import { checkWireFormat, compileCheckedCodec } from '../../iso8583/codec.ts';
import { wireFormatSchema } from '../../iso8583/format.ts';
import { framingSchema } from '../../iso8583/framing.ts';
import { describeFaults } from '../../platform/settings-file.ts';
import { Rulebook } from './access/rulebook.ts';
import { checkProfile, particularsFaults } from './check-profile.ts';
import type { Dialect, DialectData } from './dialect.ts';
import type { CheckedData, LinkDialect } from './link-dialect.ts';
import { linkFees } from './link-fees.ts';
import { linkTerminals } from './link-terminals.ts';
import { markSecrets } from './mark-secrets.ts';
import { messageMac } from './message-mac.ts';
import { messageSecurity } from './message-security.ts';
import { applyPatch, type Patch } from './patch.ts';
import { privateFields } from './private-fields.ts';
import { profileSchema } from './profile/profile.ts';
import { explain, meaningOf } from './reading/explain.ts';
import { interpret, matchKey } from './reading/interpret.ts';
import { replyMatching } from './reading/match-reply.ts';
import { read } from './reading/read.ts';
import { traceOf } from './reading/trace-of.ts';
import { compose, repeat } from './writing/compose.ts';
import { reply } from './writing/reply.ts';

export type Settings = Record<string, unknown>;

/** A built-in dialect, or the blank one that a user's dialect file starts from. */
export interface Compilable extends Omit<Dialect, 'title' | 'data'> {
  data(settings: unknown): readonly Patch<DialectData>[];
}

export function parsed<Value>(schema: z.ZodType<Value>, value: unknown, ...within: string[]): Value {
  const result = schema.safeParse(value, { jitless: true });
  if (result.success) return result.data;
  const issues = result.error.issues.map((issue) => ({ ...issue, path: [...within, ...issue.path] }));
  throw new Error(describeFaults(new z.ZodError(issues)));
}

/** A setting is named after the entry of the wire format or profile that it patches. The rest are the dialect's own. */
export function sortSettings({ framing, ...settings }: Settings) {
  const homeOf = (name: string) => {
    if (Object.hasOwn(wireFormatSchema.shape, name)) return 'wire';
    return Object.hasOwn(profileSchema.shape, name) ? 'profile' : 'own';
  };
  const part = (home: ReturnType<typeof homeOf>) =>
    Object.fromEntries(Object.entries(settings).filter(([name]) => homeOf(name) === home));
  return { own: part('own'), overrides: { framing, wire: part('wire'), profile: part('profile') } };
}

function checkData(layers: readonly Partial<Record<keyof CheckedData, unknown>>[], path: string): CheckedData {
  const patched = (part: keyof CheckedData) => layers.map((layer) => layer[part]).reduce(applyPatch);
  const framing = parsed(framingSchema, patched('framing'), path, 'framing');
  const wire = parsed(wireFormatSchema, patched('wire'), path);
  const profile = parsed(profileSchema, patched('profile'), path);
  const faults = checkProfile(profile, wire.fields);
  if (faults.length > 0) throw new Error(faults.map((fault) => `${path}.${fault}`).join('; '));
  return { framing, wire: checkWireFormat({ ...wire, fields: markSecrets(wire.fields, profile) }), profile };
}

interface Options {
  readonly path?: string;
  /** The settings of a dialect file, which the link's are laid over. */
  readonly over?: Settings;
  /** The result of an earlier check of the same dialect and settings. */
  readonly known?: CheckedData;
}

/** Errors start with the path of the setting within a link. */
export function compileDialect(
  dialect: Compilable,
  settings: Settings,
  { path = 'settings', over = {}, known }: Options = {},
): LinkDialect {
  const [file, { own, overrides }] = [sortSettings(over), sortSettings(settings)];
  const choices = parsed(dialect.settings, { ...file.own, ...own }, path);
  const checked = known ?? checkData([...dialect.data(choices), file.overrides, overrides], path);
  const { framing, wire, profile } = checked;
  const misplaced = known ? [] : particularsFaults(overrides.profile, wire.fields);
  if (misplaced.length > 0) throw new Error(misplaced.map((fault) => `${path}.${fault}`).join('; '));
  const hooks = dialect.hooks?.(choices) ?? {};
  const standard = compileCheckedCodec(wire);
  const codec = hooks.codec?.(standard) ?? standard;
  const book = new Rulebook({ name: dialect.name, codec, fields: wire.fields, profile, hooks });
  return {
    checked,
    codec,
    framing,
    terminals: linkTerminals(book),
    fees: linkFees(book),
    mac: messageMac(book),
    security: messageSecurity(book),
    privateFields: privateFields(book),
    replies: replyMatching(book),
    demo: dialect.demo ?? {},
    totals: Object.fromEntries(Object.entries(profile.totals).map(([name, { at: _, ...figure }]) => [name, figure])),
    name: book.name,
    profileDigest: hash('sha256', JSON.stringify(profile)),
    read: (frame) => read(book, frame),
    traceOf: (context) => traceOf(book, context),
    reply: (context, outcome, nowMs) => reply(book, context, outcome, nowMs),
    compose: (outgoing) => compose(book, outgoing),
    repeat: (request) => repeat(book, request),
    isRepeat: ({ mti }) => book.foldRepeat(mti) !== mti,
    matchKey: (message) => matchKey(book, message),
    interpret: (message) => interpret(book, message),
    meaningOf: (code) => meaningOf(book, code),
    explain: (message) => explain(book, message),
  };
}
