import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import type { FieldTable } from '../../iso8583/format.ts';
import { type Result, resultSchema } from '../../model/result.ts';
import { causeOf } from '../../platform/log/cause.ts';
import { roomAt } from './access/draft.ts';
import { locate } from './access/location.ts';
import { codeFor, inherit, type Rule } from './access/rule.ts';
import { isRecord } from './patch.ts';
import { particularsMapping, particularsSettings } from './profile/particulars.ts';
import { type Profile, profileSchema } from './profile/profile.ts';
import { type Path, pathSchema, pathsOf } from './profile/reference.ts';
import { type Codes, codeOf, familyOf } from './profile/response-codes.ts';

type At = readonly PropertyKey[];

const fault = (at: At, reason: string) => `${toDotPath(at)}: ${reason}`;

/** Walks the schema to find the paths, so that any path added to the schema later is checked too. */
function pathsIn(schema: z.core.$ZodType, value: unknown, at: At): [At, Path][] {
  if (value === undefined) return [];
  if (schema === pathSchema) return typeof value === 'string' || typeof value === 'number' ? [[at, value]] : [];
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return pathsIn(schema.unwrap(), value, at);
  if (schema instanceof z.ZodUnion) {
    const option = schema.options.find((each) => z.validate(each, value, { jitless: true }));
    return option ? pathsIn(option, value, at) : [];
  }
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    return value.flatMap((item, index) => pathsIn(schema.element, item, [...at, index]));
  }
  if (!isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, entry]) => {
    const inner = [...at, key];
    if (schema instanceof z.ZodObject) return pathsIn(schema.shape[key], entry, inner);
    if (!(schema instanceof z.ZodRecord)) return [];
    return [...pathsIn(schema.keyType, key, inner), ...pathsIn(schema.valueType, entry, inner)];
  });
}

/**
 * Every place that a profile relies on, with the setting that names it. It does not rely on those of wallets and 3-D
 * Secure, which a link may have laid out otherwise.
 */
export const placesIn = (profile: Profile) =>
  pathsIn(profileSchema, profile, []).filter(([[setting = '']]) => !particularsSettings.includes(setting));

/** The places of wallets and 3-D Secure that the user's own settings name, and that the dialect does not have. */
export function particularsFaults(settings: Record<string, unknown>, fields: FieldTable): string[] {
  const places = Object.entries(particularsMapping).flatMap(([name, schema]) =>
    pathsIn(schema, settings[name], [name]),
  );
  return placeFaults(places, fields);
}

function placeFaults(places: readonly [At, Path][], fields: FieldTable): string[] {
  return places.flatMap(([at, path]) => {
    if (path === 'mti' || path === 'pan') {
      return at.includes('places') ? [fault(at, `"${path}" is worked out from places, and cannot be one`)] : [];
    }
    try {
      locate(fields, path);
      return [];
    } catch (error) {
      return [fault(at, causeOf(error))];
    }
  });
}

/** A code that cannot be packed would leave a reply without one. */
function codeFaults(codes: Codes, at: At, { places }: Rule, fields: FieldTable): string[] {
  const [path] = pathsOf(places.responseCode ?? []);
  if (path === undefined) return [];
  const location = locate(fields, path);
  const { size, isFixed } = roomAt(location);
  const isNumeric = location.format.type === 'n';
  const form = new RegExp(`^[${isNumeric ? '0-9' : '!-~'}]{${isFixed ? size : 1},${size}}$`);
  const expected = `expected a code of ${size} ${isNumeric ? 'digits' : 'characters'}`;
  return Object.entries(codes).flatMap(([name, code]) => (form.test(code) ? [] : [fault([...at, name], expected)]));
}

/** Finds settings under which the ledger and the peer could disagree on whether a request was approved. */
function approvalFaults(profile: Profile, rule: Rule, at: At): string[] {
  const faults: string[] = [];
  const code = (result: Result) => codeFor(profile, rule, result) ?? '';
  for (const result of resultSchema.options.filter((each) => familyOf(each) !== 'success')) {
    if (!profile.approvingCodes.includes(code(result))) continue;
    const where = codeOf(rule.codes, result) === undefined ? [] : at;
    faults.push(fault([...where, 'codes', result], 'an approving code cannot answer a refused authorization'));
  }
  if (rule.markers.acceptsPartial && (!rule.amounts.approved || code('partly-approved') === code('approved'))) {
    faults.push('markers.acceptsPartial: needs amounts.approved, and a code of its own for partly-approved');
  }
  return faults;
}

function ruleFaults(profile: Profile, name: string, rule: Rule, fields: FieldTable): string[] {
  const at = ['messages', name];
  const { means, keys, markers, amounts } = rule;
  const isCardTransaction = means.kind === 'authorization' || means.kind === 'advice';
  const lacks = (what: string, lacking: boolean) => (lacking ? [fault(at, `needs ${what}`)] : []);
  return [
    ...codeFaults(profile.codes, ['codes'], rule, fields),
    ...codeFaults(rule.codes, [...at, 'codes'], rule, fields),
    ...(means.kind === 'authorization' ? approvalFaults(profile, rule, at) : []),
    ...lacks('keys.identity', !keys.identity?.length),
    ...lacks('keys.reverses', means.kind === 'reversal' && !keys.reverses?.length),
    ...lacks('amounts.transaction', isCardTransaction && !amounts.transaction),
    ...lacks('keys.follows', isCardTransaction && means.follows.some((each) => markers[each]) && !keys.follows?.length),
  ];
}

/** The faults that a schema cannot see, each as `path: cause`. */
export function checkProfile(profile: Profile, fields: FieldTable): string[] {
  const misplaced = placeFaults(placesIn(profile), fields);
  if (misplaced.length > 0) return misplaced;
  const rules = Object.entries(profile.messages);
  return [...new Set(rules.flatMap(([name, rule]) => ruleFaults(profile, name, inherit(profile, rule), fields)))];
}
